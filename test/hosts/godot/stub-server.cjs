const { loadIdentity } = require("../../../dist/lib/simulator");
const { verifies } = require("../../support/signature.cjs");
const server = require("node:http").createServer(async (request, response) => {
  const { check } = await require("node:stream/consumers").json(request);
  if (request.url === "/challenge") response.end('{"challenge":"c"}');
  else if (request.url === "/sign-in")
    response.end(JSON.stringify({ allowed: verifies(check, loadIdentity().publicKeyPem) }));
  else response.writeHead(404).end();
});
server.listen(0, "127.0.0.1", () => console.log(`http://127.0.0.1:${server.address().port}`));
