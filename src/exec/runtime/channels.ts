// The calling thread's end of the ports over which workers take part in one stage.
import { internalError, isStackOverflow } from "../../types/errors.js";
import type { Loan } from "./pool.js";
import type { Reply, StageRequest } from "./protocol.js";
import { nodeThreads, type WorkerHandle } from "./workers.js";

/** Hears a channel through the event loop. */
export interface Listener {
  onReply(reply: Reply): void;
  /** Called after each reply, and when a worker has gone. */
  onChange(): void;
}

/** Whether replies can be had without a turn of the event loop, as a synchronous action needs. In a page they cannot. */
export function canReceiveAtOnce(): boolean {
  return nodeThreads() !== undefined;
}

/** The way back from one worker. */
export class Channel {
  private isPortOpen = true;

  constructor(
    private readonly worker: WorkerHandle,
    private readonly port: MessagePort,
    listener: Listener | undefined,
  ) {
    if (!listener) return;
    port.onmessage = ({ data }: MessageEvent<Reply>) => {
      listener.onReply(data);
      listener.onChange();
    };
    port.addEventListener("close", () => {
      this.isPortOpen = false;
      listener.onChange();
    });
    // A stream that is left unread must not keep the process alive. One that is waited for has a timer that does.
    (port as { unref?(): void }).unref?.();
  }

  /** False once the worker is known to have gone. */
  get isOpen(): boolean {
    return this.isPortOpen && !this.worker.hasEnded;
  }

  /** The replies that have come, without a turn of the event loop. In a page only the listener gets any. */
  *waiting(): Generator<Reply> {
    // Node crashes if a port is read just after its "close" event. The listener has had all its replies by then.
    if (!this.isPortOpen) return;
    const receive = nodeThreads()?.receiveMessageOnPort;
    for (let next; (next = receive?.(this.port as never));) yield next.message as Reply;
  }

  close(): void {
    this.port.close();
  }
}

/** Sends a request to each worker of a loan. Each channel must be closed. */
export function openChannels(
  { workers }: Loan,
  request: Omit<StageRequest, "seat" | "port">,
  listener: Listener | undefined,
): Channel[] {
  const channels: Channel[] = [];
  for (const { worker, seat } of workers) {
    const { port1, port2: port } = new MessageChannel();
    try {
      worker.send({ ...request, seat, port });
    } catch (cause) {
      port1.close();
      // An input that nests too deeply for a message is left to the calling thread.
      if (isStackOverflow(cause)) break;
      for (const channel of channels) channel.close();
      throw internalError("A stage could not be sent to a worker", cause);
    }
    channels.push(new Channel(worker, port1, listener));
  }
  return channels;
}
