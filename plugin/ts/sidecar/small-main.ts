// The small sidecar's entry point.
import "../platform/small/globals";
import { smallStdio } from "../platform/small/stdio";
import { serveStdio } from "./stdio";

serveStdio(smallStdio());
