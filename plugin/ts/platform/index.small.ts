export { smallPlatform as platform } from "./small/platform";
