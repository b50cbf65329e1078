// The calling thread's end of the ports over which workers take part in one stage.
import { internalError, isStackOverflow } from "../../types/errors.js";
import { borrowWorkers, nodeThreads, returnWorkers } from "./pool.js";
import type { Reply, StageRequest } from "./protocol.js";

/** Hears a channel through the event loop. */
export interface Listener {
  onReply(reply: Reply): void;
  /** Called after each reply, and when a worker has gone. */
  onChange(): void;
}

/** The way back from one worker. */
export class Channel {
  /** False once the worker is known to have gone. */
  isOpen = true;

  constructor(
    private readonly port: MessagePort,
    listener: Listener | undefined,
  ) {
    if (!listener) return;
    port.onmessage = ({ data }: MessageEvent<Reply>) => {
      listener.onReply(data);
      listener.onChange();
    };
    port.addEventListener("close", () => {
      this.isOpen = false;
      listener.onChange();
    });
    // A stream that is left unread must not keep the process alive. One that is waited for has a timer that does.
    (port as { unref?(): void }).unref?.();
  }

  /** The replies that have come, without a turn of the event loop. */
  *waiting(): Generator<Reply> {
    const { receiveMessageOnPort } = nodeThreads();
    for (let next; (next = receiveMessageOnPort(this.port as never));) yield next.message as Reply;
  }

  close(): void {
    this.port.close();
  }
}

/** Sends a request to up to that many workers. Call `closeChannels` afterwards. */
export function openChannels(
  count: number,
  request: Omit<StageRequest, "seat" | "port">,
  listener: Listener | undefined,
): Channel[] {
  const channels: Channel[] = [];
  for (const { worker, seat } of borrowWorkers(count)) {
    const { port1, port2: port } = new MessageChannel();
    try {
      worker.postMessage({ ...request, seat, port } satisfies StageRequest, [port as never]);
    } catch (cause) {
      port1.close();
      // An input that nests too deeply for a message is left to the calling thread.
      if (!isStackOverflow(cause)) {
        closeChannels(channels);
        throw internalError("A stage could not be sent to a worker", cause);
      }
      break;
    }
    channels.push(new Channel(port1, listener));
  }
  return channels;
}

/** Ends an `openChannels`. */
export function closeChannels(channels: readonly Channel[]): void {
  for (const channel of channels) channel.close();
  returnWorkers();
}
