// HTTP on bare sockets, so that the load and the stand-in Network cost far less than the server that is measured.
import { once } from "node:events";
import { type AddressInfo, connect, createServer, type Socket } from "node:net";

/** Calls back with each whole message. All have a Content-Length or no body, and are ASCII. */
function onMessage(socket: Socket, take: (head: string, body: string) => void): void {
  let text = "";
  socket.setNoDelay().setEncoding("latin1");
  socket.on("data", (chunk: string) => {
    text += chunk;
    const start = text.indexOf("\r\n\r\n") + 4;
    const head = text.slice(0, start);
    if (start < 4 || text.length < start + Number(/content-length: (\d+)/i.exec(head)?.[1] ?? 0)) return;
    const body = text.slice(start);
    text = "";
    take(head, body);
  });
}

export type Post = (path: string, body: object) => Promise<Record<string, unknown>>;

/** One kept connection, for one request at a time. Anything but a 200 rejects. */
export function poster(url: string, key: string): Post {
  let socket: Socket | undefined;
  let settle: (head: string, body: string) => void;
  return (path, body) =>
    new Promise((resolve, reject) => {
      settle = (head, reply) =>
        head.startsWith("HTTP/1.1 200") ? resolve(JSON.parse(reply)) : reject(new Error(reply));
      if (!socket?.writable) {
        socket = connect(Number(new URL(url).port), "127.0.0.1");
        onMessage(socket, (head, reply) => settle(head, reply));
      }
      const text = JSON.stringify(body);
      socket.write(
        `POST ${path} HTTP/1.1\r\nhost: gate\r\nauthorization: Bearer ${key}\r\ncontent-length: ${text.length}\r\n\r\n${text}`,
      );
    });
}

/** A Network that finds every check clean, at once. Returns its URL. */
export async function instantNetwork(): Promise<string> {
  const reply = JSON.stringify({ banned: false, reputation: { cheat_score: 0, social_score: 0 } });
  const message = `HTTP/1.1 200 OK\r\ncontent-type: application/json\r\ncontent-length: ${reply.length}\r\n\r\n${reply}`;
  const server = createServer((socket) =>
    onMessage(
      socket.on("error", () => {}),
      () => socket.write(message),
    ),
  );
  await once(server.listen(0, "127.0.0.1"), "listening");
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
}
