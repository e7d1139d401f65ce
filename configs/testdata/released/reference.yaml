# Every key that pliant knows, at its default. A key that has no default is
# commented out, except name, probes and port, which show example values.
# Check a file with: pliant check -c FILE

mqtt:
  # The broker to publish to and to read MQTT probes from: one URL, or a list to
  # try in order. The schemes are tcp or mqtt; ssl, tls or mqtts; ws and wss.
  # Left out, the embedded broker runs.
  # broker: tcp://127.0.0.1:1883
  # username: pliant
  # password: secret

  # The embedded broker has no accounts, so whoever can reach this address can
  # read and write every topic. Leave this key out if broker is set.
  embedded:
    listen: 127.0.0.1:1883

  # The start of every topic that pliant publishes.
  prefix: pliant

http:
  # Where /healthz is served, or off.
  listen: 127.0.0.1:8080

rigs:
  # Letters and digits, with _ . or - after the first. It appears in the topics.
  - name: bench

    # 1 to 64 names. rx, ry and rz are rotations, with torques and angles.
    axes: [x, y, z]

    # One probe that gives force and displacement, or one probe for each.
    # A probe with neither a force nor a displacement key gives both.
    probes:
      - serial:
          port: /dev/ttyUSB0
          baud: 115200
        # Instead of serial. The topic may hold wildcards.
        # mqtt:
        #   topic: lab/bench/samples

        # text or json. The default is text on serial and json on MQTT.
        format: text

        force:
          # One for each axis. In text, columns from 1 or labels; in json, paths
          # such as wrench.force.x. Left out, a line is the forces and then the
          # displacements, and JSON has the arrays "force" and "displacement".
          # fields: [1, 2, 3]

          # One, or one for each axis. Values with a unit are converted to SI.
          # unit: N

          # One, or one for each axis. The raw value times this is in the unit.
          # Use -1 for a sensor that reports the reaction.
          scale: 1

        displacement:
          # fields: [4, 5, 6]
          # unit: mm
          scale: 1

        # Left out, a sample's time is that of its arrival.
        # time:
        #   field: 7
        #   unit: s
        #   # unix, or device for a free-running counter such as millis().
        #   clock: unix

    # With both limits, a sample leaves when either says so. With max_age alone,
    # the window holds up to 10,000,000 samples.
    window:
      samples: 1000
      # max_age: 30s

    estimator:
      # min-norm or cardano. fgm and anfgm are for comparison, not for rigs.
      method: min-norm
      # true also requires A to be symmetric, as for a reciprocal specimen.
      symmetric: false
      # A force direction is dropped if it is at most this times the strongest,
      rank_tolerance: 1e-8
      # or if its RMS force is at most this, in N. Set it to two or three times
      # the sensor's noise if the rig does not always push in every direction.
      noise_floor: 0
      # none, or fit for displacement = A · force + c.
      offset: none

    publish:
      # The most estimates to publish a second. 0 publishes one for every sample.
      max_rate: 0
