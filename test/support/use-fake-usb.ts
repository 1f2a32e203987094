import { SentinelClient } from "../../plugin/ts";
import { bindingFor, FakeUsb } from "./fake-usb.cjs";

/** Gives each test of the calling file an empty fake bus, and closes the clients that it makes. */
export function useFakeUsb() {
  const clients = [];
  const world = {
    usb: new FakeUsb(),
    client(options = undefined) {
      clients.push(new SentinelClient(options));
      return clients.at(-1);
    },
  };
  jest.doMock("pkg-prebuilds/bindings", () => () => bindingFor(() => world.usb));
  afterEach(async () => {
    await Promise.all(clients.splice(0).map((client) => client.close()));
    world.usb = new FakeUsb();
  });
  return world;
}
