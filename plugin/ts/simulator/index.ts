// sentinel-bridge/simulator
export type { SimulatorControls } from "../core/simulator-controls";
export { SimulatedDongle, type SimulatedDongleOptions } from "./dongle";
export { identityPath, loadIdentity, resetIdentity, type SimulatorIdentity, temporaryIdentity } from "./identity";
