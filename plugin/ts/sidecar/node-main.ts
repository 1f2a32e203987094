// The Node sidecar's entry point.
import { nodeStdio } from "../platform/node/stdio";
import { serveStdio } from "./stdio";

serveStdio(nodeStdio());
