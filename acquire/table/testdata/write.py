# Writes the binary files here with SciPy and openpyxl, so that the readers are tested
# against writers that are not ours. In each, the displacement is twice the force.
import datetime

import numpy as np
import openpyxl
from scipy.io import savemat

f = np.array([1.0, 3, 2, 5])
wide = np.array([[1.0, 0, 2, 1], [0, 1, 1, 3]])

savemat("compressed.mat", {"load_kN": f, "extension_mm": 2 * f, "area": 12.5, "operator": "A"}, do_compression=True)
savemat("integers.mat", {"F": f.astype(np.int16), "u": (2 * f).astype(np.float32)}, oned_as="column")
savemat("struct.mat", {"test": {"time": np.arange(4.0), "raw": {"force": f, "travel": 2 * f}}})
savemat("paper.mat", {"B": 2 * wide, "X": wide})
savemat("tall.mat", {"position": 2 * wide.T, "force": wide.T, "calibration": np.arange(9.0)})
savemat("cells.mat", {"runs": np.array([f, "a"], dtype=object), "z": f * 1j})
savemat("version4.mat", {"F": f, "u": 2 * f}, format="4")

book = openpyxl.Workbook()
book.active.title = "Results"
book.active.append(["Specimen", "Max force (N)", "Extension at break (mm)"])
book.active.append([1, 5, 10])
book.active.append([2, 6, 12])
book.create_sheet("Empty")
sheet = book.create_sheet("Values")
sheet.append(["Spring, soft"])
sheet.append([])
sheet.append([None, "Clock", "Travel\n(mm)", "Load\n(N)"])
for i, force in enumerate(f + 0.125):
    sheet.append([None, datetime.time(10, 0, i), 2 * force, force])
    sheet.cell(sheet.max_row, 4).number_format = "0"
sheet.append([None, "Mean", 5.75, 2.875])
book.save("workbook.xlsx")

book = openpyxl.Workbook()
for title, factor in ("A", 2), ("B", 4):
    sheet = book.create_sheet(title, len(book.sheetnames) - 1)
    sheet.append(["Force", "Stroke"])
    for force in f:
        sheet.append([force, factor * force])
book.save("sheets.xlsx")
