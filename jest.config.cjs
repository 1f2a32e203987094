module.exports = {
  roots: ["<rootDir>/test"],
  testMatch: ["**/*.test.ts"],
  testPathIgnorePatterns: ["/test/hosts/"],
  transform: { "\\.(ts|js)$": "<rootDir>/test/support/transform.cjs" },
  // The libraries that are ES modules only, which the build copies in.
  transformIgnorePatterns: ["/node_modules/(?!@noble/|jose/)", "<rootDir>/dist/"],
  setupFilesAfterEnv: ["<rootDir>/test/support/setup.ts"],
  testTimeout: 30_000,
};
