declare const SENTINEL_BRIDGE_VERSION: string;

/** The package's version, filled in by the build. */
export const VERSION: string = SENTINEL_BRIDGE_VERSION;
