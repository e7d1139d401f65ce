// Writes the messages that generate.py sends as MCAP, with Foxglove's libraries,
// and prints each as it was serialized. Usage: node mcap.js FILE ENCODING COMPRESSION
const { execFileSync } = require("child_process");
const fs = require("fs");
const { McapWriter, TempBuffer } = require("@mcap/core");
const { parse } = require("@foxglove/rosmsg");
const { MessageWriter } = require("@foxglove/rosmsg2-serialization");

const xyz = "float64 x\nfloat64 y\nfloat64 z";
const definitions = {
  "std_msgs/String": "string data",
  "std_msgs/Header": "builtin_interfaces/Time stamp\nstring frame_id",
  "geometry_msgs/Vector3": xyz,
  "geometry_msgs/Point": xyz,
  "geometry_msgs/Quaternion": xyz + "\nfloat64 w",
  "geometry_msgs/Wrench": "geometry_msgs/Vector3 force\ngeometry_msgs/Vector3 torque",
  "geometry_msgs/Pose": "geometry_msgs/Point position\ngeometry_msgs/Quaternion orientation",
  "geometry_msgs/Transform": "geometry_msgs/Vector3 translation\ngeometry_msgs/Quaternion rotation",
  "geometry_msgs/WrenchStamped": "std_msgs/Header header\ngeometry_msgs/Wrench wrench",
  "geometry_msgs/PoseStamped": "std_msgs/Header header\ngeometry_msgs/Pose pose",
  "geometry_msgs/TransformStamped": "std_msgs/Header header\nstring child_frame_id\ngeometry_msgs/Transform transform",
  "tf2_msgs/TFMessage": "geometry_msgs/TransformStamped[] transforms",
};

function dependencies(type) {
  const direct = (definitions[type].match(/\w+_msgs\/\w+/g) ?? []);
  return [...new Set(direct.flatMap((other) => [other, ...dependencies(other)]))];
}

function schema(type) {
  return definitions[type] + dependencies(type).map((t) => `\n${"=".repeat(80)}\nMSG: ${t}\n${definitions[t]}`).join("");
}

async function main(file, encoding, compression) {
  const ros2 = encoding === "cdr";
  const compress = (data) => ({ compression, compressedData: execFileSync(compression, ["-c"], { input: data }) });
  const buffer = new TempBuffer();
  const writer = new McapWriter({
    writable: buffer,
    useChunks: compression !== "unchunked",
    chunkSize: 5000,
    compressChunk: ["zstd", "lz4"].includes(compression) ? compress : undefined,
  });
  await writer.start({ profile: ros2 ? "ros2" : "ros1", library: "@mcap/core" });
  const channels = {};
  for (const { topic, type, received, value, ros1 } of JSON.parse(fs.readFileSync(0))) {
    if (!(topic in channels)) {
      const schemaId = await writer.registerSchema({
        name: ros2 ? type.replace("/", "/msg/") : type,
        encoding: ros2 ? "ros2msg" : "ros1msg",
        data: Buffer.from(schema(type)),
      });
      channels[topic] = await writer.registerChannel({ schemaId, topic, messageEncoding: encoding, metadata: new Map() });
    }
    const data = ros2 ? new MessageWriter(parse(schema(type), { ros2 })).writeMessage(value) : Buffer.from(ros1, "hex");
    const time = BigInt(received);
    await writer.addMessage({ channelId: channels[topic], sequence: 0, logTime: time, publishTime: time, data });
    console.log(Buffer.from(data).toString("hex"));
  }
  await writer.end();
  fs.writeFileSync(file, buffer.get());
}

main(...process.argv.slice(2));
