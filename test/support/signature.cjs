const { verify } = require("node:crypto");

/** Checks with OpenSSL what the simulator signed with @noble/curves. */
exports.verifies = (check, publicKeyPem) =>
  verify("sha256", Buffer.from(check.payload_b64, "base64"), publicKeyPem, Buffer.from(check.sig_b64, "base64"));
