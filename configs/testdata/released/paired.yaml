# A force sensor on a serial port, which reports the reaction, paired with the
# pose that an arm publishes.
rigs:
  - name: arm
    probes:
      - serial: {port: /dev/ttyUSB0}
        force: {fields: [1, 2, 3], unit: N, scale: -1}
      - mqtt: {topic: lab/arm/pose}
        time: {field: header.stamp}
        displacement: {fields: [pose.position.x, pose.position.y, pose.position.z], unit: m}
    estimator: {noise_floor: 0.3, offset: fit}
