rosbag2_bagfile_information:
  version: 5
  storage_identifier: sqlite3
  compression_format: zstd
  compression_mode: FILE
  relative_file_paths:
    - folder_0.db3.zstd
    - folder_1.db3.zstd
