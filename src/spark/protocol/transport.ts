// The only file that knows gRPC and protobuf. It loads both when a connection is opened.
import type * as Grpc from "@grpc/grpc-js";
import type { Root } from "protobufjs";
import { SheafError } from "../../types/errors.js";
import type { Address } from "./address.js";
import { DEFINITIONS, type Response, SERVICE } from "./messages.js";

/** The code of the one failure after which a call may be tried again. */
export const CONNECTION_FAILED = "SPARK_CONNECTION_FAILED";

const CONNECT_WITHIN_MS = 4000;
const CONDITION = /\[([A-Z][A-Z\d_]+)(?:\.[A-Z\d_.]+)?\]/;

/** Calls to one server. Every failure is a `SheafError`. */
export class Transport {
  private readonly client: Grpc.Client;
  private readonly calls = new Set<Grpc.ClientReadableStream<Response>>();
  private isClosed = false;

  private constructor(
    readonly address: Address,
    private readonly grpc: typeof Grpc,
    private readonly messages: Root,
  ) {
    const credentials = address.usesTls ? grpc.credentials.createSsl() : grpc.credentials.createInsecure();
    this.client = new grpc.Client(`dns:${address.target}`, credentials, {
      "grpc.max_receive_message_length": -1,
      "grpc.initial_reconnect_backoff_ms": 100,
      "grpc.max_reconnect_backoff_ms": 1000,
      "grpc.keepalive_time_ms": 60_000,
      "grpc.keepalive_timeout_ms": 20_000,
      "grpc.use_local_subchannel_pool": 1,
      // A proxy would carry a token in clear text off this machine.
      "grpc.enable_http_proxy": address.isLoopback ? 0 : 1,
    });
  }

  /** Loads the libraries. Nothing is sent yet. */
  static async open(address: Address): Promise<Transport> {
    const [grpc, protobuf] = await Promise.all([import("@grpc/grpc-js"), import("protobufjs")]).catch(
      (cause: unknown) => {
        const advice = "sheaf-df/spark needs two more packages: npm install @grpc/grpc-js protobufjs";
        throw new SheafError("PACKAGE_NOT_INSTALLED", advice, { cause });
      },
    );
    return new Transport(address, grpc, protobuf.default.parse(DEFINITIONS).root);
  }

  /** The responses to one request, read no faster than they are taken. `signal` ends the call. */
  async *call(method: string, request: object, signal?: AbortSignal): AsyncGenerator<Response, void> {
    if (this.isClosed) throw closed();
    const { grpc, address } = this;
    const metadata = new grpc.Metadata();
    for (const [name, value] of address.headers)
      metadata.set(name, name.endsWith("-bin") ? Buffer.from(value) : value);
    const reply = `${method === "ReattachExecute" ? "ExecutePlan" : method}Response`;
    const call = this.client.makeServerStreamRequest(
      `/${SERVICE}/${method}`,
      (message: object) => this.messages.lookupType(`${method}Request`).encode(message).finish() as Buffer,
      (bytes) => this.decode<Response>(reply, bytes),
      request,
      metadata,
    );
    const cancel = (): void => call.cancel();
    // A call may rightly take hours, so only the wait for a connection is bounded.
    const watchdog = setTimeout(() => {
      if (
        !this.isClosed &&
        this.client.getChannel().getConnectivityState(false) !== grpc.connectivityState.READY
      )
        cancel();
    }, CONNECT_WITHIN_MS);
    // Cancelling a call that nobody reads any more emits an error too.
    this.calls.add(call.on("error", () => {}));
    signal?.addEventListener("abort", cancel);
    try {
      yield* call;
    } catch (error) {
      throw this.isClosed ? closed() : this.failure(error as Grpc.ServiceError);
    } finally {
      clearTimeout(watchdog);
      signal?.removeEventListener("abort", cancel);
      this.calls.delete(call);
      cancel();
    }
  }

  /** Ends every call, and refuses new ones. */
  close(): void {
    this.isClosed = true;
    for (const call of this.calls) call.cancel();
    this.client.close();
  }

  private decode<T>(name: string, bytes: Uint8Array): T {
    const type = this.messages.lookupType(name);
    return type.toObject(type.decode(bytes), { longs: Number }) as T;
  }

  /** The original is not kept as a cause, since a server may echo the token in it. */
  private failure({ code, details, message, metadata }: Grpc.ServiceError): SheafError {
    const { status } = this.grpc;
    const { target, secrets } = this.address;
    const text = secrets.reduce((shown, secret) => shown.replaceAll(secret, "***"), details ?? message);
    if (code === status.UNAUTHENTICATED || code === status.PERMISSION_DENIED)
      return new SheafError(
        "SPARK_ACCESS_DENIED",
        `Spark at ${target} refused the caller. Check the token. ${text}`,
      );
    const wasCut =
      code === status.INTERNAL && /^Received RST_STREAM|^\[INVALID_CURSOR\.DISCONNECTED/.test(text);
    if (code === status.UNAVAILABLE || code === status.CANCELLED || wasCut) {
      const reason = text === "Cancelled on client" ? "It does not answer." : text;
      return new SheafError(CONNECTION_FAILED, `Cannot reach Spark at ${target}. ${reason}`);
    }
    // The translation raises Sheaf's own conditions through raise_error.
    const raised = /\[USER_RAISED_EXCEPTION\] \[([A-Z_]+)\] (.*?)(?: SQLSTATE: \w+)?$/m.exec(text);
    if (raised) return new SheafError(raised[1], raised[2]);
    const condition = this.conditionIn(metadata)?.split(".")[0] ?? CONDITION.exec(text)?.[1];
    // What follows the state is the translated plan, which the caller never wrote.
    const said = text.replace(/ SQLSTATE: \w{5}.*/s, "");
    return new SheafError(condition ?? "SPARK_ERROR", `Spark at ${target} says: ${said}`);
  }

  private conditionIn(metadata: Grpc.Metadata | undefined): string | undefined {
    const [bytes] = metadata?.get("grpc-status-details-bin") ?? [];
    if (!bytes) return undefined;
    type Status = { details?: { typeUrl: string; value: Uint8Array }[] };
    const info = this.decode<Status>("Status", bytes as Buffer).details?.find(({ typeUrl }) =>
      typeUrl.endsWith("/google.rpc.ErrorInfo"),
    );
    return (
      info && this.decode<{ metadata?: Record<string, string> }>("ErrorInfo", info.value).metadata?.errorClass
    );
  }
}

function closed(): SheafError {
  return new SheafError("NO_ACTIVE_SESSION", "This Spark connection is closed. Call connect() for another.");
}
