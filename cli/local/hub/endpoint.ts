import { once } from "node:events";
import { createServer, type AddressInfo, type Socket } from "node:net";
import rhea, { type Connection, type ConnectionOptions, type EventContext, type Receiver, type Sender } from "rhea";
import { serveConsumer } from "./consumers.js";
import { amqpError, MAX_MESSAGE_BYTES, type Entity } from "./entity.js";
import { producerService } from "./producers.js";
import { serveRequests, takesRequests } from "./requests.js";

const SETTLED_WHEN_SENT = 1;

/** Serves the hub over AMQP on a free loopback port. */
export async function openEndpoint(entity: Entity): Promise<{ port: number; close(): Promise<void> }> {
  const serveProducer = producerService(entity);
  const sockets = new Set<Socket>();

  const server = createServer({ noDelay: true }, (socket) => {
    const consumers = new Map<Sender, () => void>();
    const dropClosedConsumers = (): void => {
      for (const [link, stop] of consumers) {
        if (link.is_remote_open() && !socket.destroyed) continue;
        stop();
        consumers.delete(link);
      }
    };
    sockets.add(socket);
    socket.on("close", () => {
      sockets.delete(socket);
      dropClosedConsumers();
    });

    accept(socket)
      .on("receiver_open", (context: EventContext) => {
        const link = context.receiver as Receiver;
        attach(link, link.target?.address, (address) => {
          if (takesRequests(address)) serveRequests(entity, link, address);
          else serveProducer(link, address);
        });
      })
      .on("sender_open", (context: EventContext) => {
        const link = context.sender as Sender;
        attach(link, link.source?.address, (address) => {
          if (!takesRequests(address)) consumers.set(link, serveConsumer(entity, link, address));
        });
      })
      .on("sender_close", dropClosedConsumers)
      .on("session_close", dropClosedConsumers);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");

  return {
    port: (server.address() as AddressInfo).port,
    async close() {
      const closed = once(server.close(), "close");
      for (const socket of sockets) socket.destroy();
      await closed;
    },
  };
}

function accept(socket: Socket): Connection {
  // A container for each client, so that whatever goes wrong ends that client's connection and nothing else.
  const container = rhea.create_container();
  for (const failure of ["error", "protocol_error", "disconnected"]) container.on(failure, () => socket.destroy());
  const mechanisms = container.sasl_server_mechanisms as { enable_anonymous(): void } & Record<string, unknown>;
  mechanisms.enable_anonymous();
  // Microsoft's .NET client asks for this one. It only says that a token will follow on $cbs.
  mechanisms.MSSBCBS = mechanisms.ANONYMOUS;
  const options = {
    max_frame_size: 65_536,
    receiver_options: { autoaccept: false, max_message_size: MAX_MESSAGE_BYTES },
    sender_options: { snd_settle_mode: SETTLED_WHEN_SENT },
  };
  const connection = container.create_connection(options as ConnectionOptions) as Connection & {
    accept(socket: Socket): void;
    eof(): void;
    _process(): void;
  };
  // rhea writes its frames in a later tick, where a throw would end the whole process.
  const writeFrames = connection._process.bind(connection);
  connection._process = () => {
    try {
      writeFrames();
    } catch {
      socket.destroy();
    }
  };
  connection.accept(socket);
  // rhea stops its heartbeat timer only when the other side ends the socket.
  socket.on("close", () => connection.eof());
  return connection;
}

/** Clients take a link as accepted when its addresses are echoed. */
function attach(link: Sender | Receiver, address: string | undefined, serve: (address: string) => void): void {
  try {
    serve(address ?? "");
    link.set_source({ address: link.source?.address });
    link.set_target({ address: link.target?.address });
  } catch (error) {
    link.close(amqpError(error));
  }
}
