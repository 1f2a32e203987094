// The runtime under this code. The small sidecar's build takes index.small.ts in this file's place.
export { nodePlatform as platform } from "./node/platform";
