// The only file that knows gRPC and protobuf. It loads both when a connection is opened.
import type * as Grpc from "@grpc/grpc-js";
import type { Root } from "protobufjs";
import { SheafError } from "../../types/errors.js";
import type { Address } from "./address.js";
import { type Failure, hidesCause, sparkError } from "./failures.js";
import {
  DEFINITIONS,
  type ErrorInfoMessage,
  type Response,
  SERVICE,
  type StatusMessage,
} from "./messages.js";

const CONNECT_WITHIN_MS = 4000;
const FETCH_CAUSES = "FetchErrorDetails";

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
      if (this.isClosed) throw closed();
      throw method === FETCH_CAUSES ? error : await this.failure(error as Grpc.ServiceError, request);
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
  private async failure(
    { code, details, message, metadata }: Grpc.ServiceError,
    request: object,
  ): Promise<SheafError> {
    const { errorId, ...notes } = this.notesIn(metadata);
    const failure = { ...notes, status: this.grpc.status[code], text: details ?? message };
    const cause = errorId && hidesCause(failure) ? await this.rootCause({ ...request, errorId }) : undefined;
    return sparkError({ ...failure, cause }, this.address);
  }

  /** What a server adds to a failure. A proxy may have cut it short, and then the message has to do. */
  private notesIn(
    metadata: Grpc.Metadata | undefined,
  ): Pick<Failure, "condition" | "asksForRetry"> & { errorId?: string } {
    const [bytes] = metadata?.get("grpc-status-details-bin") ?? [];
    if (!bytes) return {};
    try {
      const { details = [] } = this.decode<StatusMessage>("Status", bytes as Buffer);
      const [info, retry] = ["ErrorInfo", "RetryInfo"].map((name) =>
        details.find(({ typeUrl }) => typeUrl?.endsWith(`/google.rpc.${name}`)),
      );
      const { errorClass, errorId } =
        (info?.value && this.decode<ErrorInfoMessage>("ErrorInfo", info.value).metadata) ?? {};
      return { condition: errorClass?.split(".")[0], errorId, asksForRetry: retry !== undefined };
    } catch {
      return {};
    }
  }

  /** The innermost exception of a failure, if the server tells it soon. */
  private async rootCause(request: object): Promise<string | undefined> {
    const responses = this.call(FETCH_CAUSES, request, AbortSignal.timeout(CONNECT_WITHIN_MS));
    const response = await responses.next().catch(() => undefined);
    await responses.return();
    const root = response?.value?.errors?.at(-1);
    return root?.message || root?.types?.[0];
  }
}

function closed(): SheafError {
  return new SheafError("NO_ACTIVE_SESSION", "This Spark connection is closed. Call connect() for another.");
}
