# A board that prints three forces and three displacements on each line:
#   0.52,-0.10,3.04,0.11,-0.02,0.48
rigs:
  - name: bench
    probes:
      - serial: {port: /dev/ttyUSB0, baud: 115200}
        force: {unit: N}
        displacement: {unit: mm}
    estimator: {noise_floor: 0.05, offset: fit}
