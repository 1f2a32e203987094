/** In a file of its own so that a launcher's bundler always meets this `require` in CommonJS. */
export function requireNodeHid(): unknown {
  return require("node-hid");
}
