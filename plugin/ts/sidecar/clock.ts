/** In the sidecar bundle this stands in for the global, whose first use loads ten of Node's modules and slows the start. */
export const performance = { now: (): number => process.uptime() * 1000 };
