// sentinel-bridge/simulator
export type { SimulatorControls } from "../core/simulator-controls";
export { SimulatedDongle, type SimulatedDongleOptions } from "./dongle";
export { identityPath, loadIdentity, type SimulatorIdentity, temporaryIdentity } from "./identity";
export { resetIdentity } from "./reset";
