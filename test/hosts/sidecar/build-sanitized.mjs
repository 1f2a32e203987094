// Prints the path of a small sidecar built with ASan and UBSan, third-party code included.
import { join } from "node:path";
import { buildRuntime } from "../../../scripts/lib/small-sidecar.mjs";

const flags = "-O1 -g1 -fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer";
const folder = buildRuntime("sidecar-sanitized", ["-DCMAKE_C_COMPILER=clang", `-DCMAKE_C_FLAGS_RELEASE=${flags}`]);
console.log(join(folder, "sentinel-sidecar"));
