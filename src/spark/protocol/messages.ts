// The part of Spark Connect's protocol that Sheaf speaks. The field numbers are Apache Spark's.

/** The service that holds every method. */
export const SERVICE = "spark.connect.SparkConnectService";

const CALLER = "string session_id = 1; UserContext user_context = 2;";

/** The messages. Each method has a `Request` and a `Response` that bear its name. */
export const DEFINITIONS = `
edition = "2023";
message Empty {}
message UserContext { string user_id = 1; }

message Plan { Relation root = 1; Command command = 2; }
message Relation {
  message Common { int64 plan_id = 2; }
  message Read {
    message NamedTable { string unparsed_identifier = 1; map<string, string> options = 2; }
    message DataSource { string format = 1; string schema = 2; map<string, string> options = 3; repeated string paths = 4; }
    NamedTable named_table = 1; DataSource data_source = 2;
  }
  message Sql { string query = 1; }
  message Local { bytes data = 1; string schema = 2; }
  message Alias { Relation input = 1; string alias = 2; }
  message With { Relation root = 1; repeated Relation references = 2; }
  Common common = 1; Read read = 2; Sql sql = 10; Local local_relation = 11; Alias subquery_alias = 16; With with_relations = 41;
}
message Command {
  message Write {
    message Table { string table_name = 1; int32 save_method = 2; }
    Relation input = 1; string source = 2; string path = 3; Table table = 4; int32 mode = 5;
    repeated string partitioning_columns = 7; map<string, string> options = 9;
  }
  message View { Relation input = 1; string name = 2; bool replace = 4; }
  Write write_operation = 2; View create_dataframe_view = 3;
}

message DataType {
  message Decimal { int32 scale = 1; int32 precision = 2; }
  message Text { string collation = 2; }
  message Array { DataType element_type = 1; bool contains_null = 2; }
  message Field { string name = 1; DataType data_type = 2; bool nullable = 3; }
  message Struct { repeated Field fields = 1; }
  message Map { DataType key_type = 1; DataType value_type = 2; bool value_contains_null = 3; }
  Empty void = 1; Empty binary = 2; Empty boolean = 3; Empty tinyint = 4; Empty smallint = 5; Empty int = 6;
  Empty bigint = 7; Empty float = 8; Empty double = 9; Decimal decimal = 10; Text string = 11; Empty char = 12;
  Empty varchar = 13; Empty date = 14; Empty timestamp = 15; Empty timestamp_ntz = 16; Empty interval = 17;
  Empty year_month = 18; Empty day_time = 19; Array array = 20; Struct struct = 21; Map map = 22; Empty udt = 23;
  Empty variant = 25; Empty geometry = 26; Empty geography = 27; Empty time = 28;
}

message ConfigRequest {
  message Pair { string key = 1; string value = 2; }
  message Set { repeated Pair pairs = 1; }
  message Operation { Set set = 1; }
  ${CALLER} Operation operation = 3; string client_type = 4; string observed_session_id = 8;
}
message ConfigResponse { string server_session_id = 4; }

message AnalyzePlanRequest {
  message Schema { Plan plan = 1; }
  ${CALLER} string client_type = 3; Schema schema = 4; string observed_session_id = 17;
}
message AnalyzePlanResponse {
  message Schema { DataType schema = 1; }
  Schema schema = 2; string server_session_id = 15;
}

message ExecutePlanRequest {
  message Switch { bool on = 1; }
  message Option { Switch reattachable = 1; Switch chunked = 2; }
  ${CALLER} Plan plan = 3; string client_type = 4; repeated Option request_options = 5; string operation_id = 6;
  string observed_session_id = 8;
}
message ExecutePlanResponse {
  message Batch { int64 row_count = 1; bytes data = 2; int64 start_offset = 3; int64 chunk_index = 4; int64 chunk_count = 5; }
  message Stage { int64 tasks = 2; int64 completed_tasks = 3; }
  message Progress { repeated Stage stages = 1; }
  Batch arrow_batch = 2; string response_id = 13; Empty result_complete = 14; string server_session_id = 15;
  Progress progress = 18;
}
message ReattachExecuteRequest {
  ${CALLER} string operation_id = 3; string client_type = 4; string last_response_id = 5; string observed_session_id = 6;
}
message ReleaseExecuteRequest {
  message Until { string response_id = 1; }
  ${CALLER} string operation_id = 3; string client_type = 4; Empty release_all = 5; Until release_until = 6;
  string observed_session_id = 7;
}
message ReleaseExecuteResponse {}
message InterruptRequest {
  ${CALLER} string client_type = 3; int32 interrupt_type = 4; string operation_id = 6; string observed_session_id = 7;
}
message InterruptResponse { repeated string interrupted_ids = 2; }
message ReleaseSessionRequest { ${CALLER} string client_type = 3; }
message ReleaseSessionResponse {}

message FetchErrorDetailsRequest { ${CALLER} string error_id = 3; string client_type = 4; }
message FetchErrorDetailsResponse {
  message Error { repeated string types = 1; string message = 2; }
  repeated Error errors = 2;
}

message Status {
  message Any { string type_url = 1; bytes value = 2; }
  repeated Any details = 3;
}
message ErrorInfo { map<string, string> metadata = 3; }
`;

/** A `Relation`: something that has rows. Requests are built as plain objects. */
export type RelationMessage = object;

/** A `Plan`. */
export type PlanMessage = { readonly root: RelationMessage } | { readonly command: object };

/** A `DataType`. One property is set, and a type without parameters has only its name. */
export interface TypeMessage {
  readonly decimal?: { readonly precision?: number; readonly scale?: number };
  readonly array?: { readonly elementType: TypeMessage; readonly containsNull?: boolean };
  readonly map?: {
    readonly keyType: TypeMessage;
    readonly valueType: TypeMessage;
    readonly valueContainsNull?: boolean;
  };
  readonly struct?: {
    readonly fields?: readonly {
      readonly name?: string;
      readonly dataType: TypeMessage;
      readonly nullable?: boolean;
    }[];
  };
}

/** What the responses hold between them. A zero or an empty list is absent. */
export interface Response {
  readonly serverSessionId?: string;
  readonly schema?: { readonly schema: TypeMessage };
  readonly responseId?: string;
  readonly arrowBatch?: {
    readonly rowCount?: number;
    readonly data?: Uint8Array;
    readonly startOffset?: number;
    readonly chunkIndex?: number;
    readonly chunkCount?: number;
  };
  readonly progress?: {
    readonly stages?: readonly { readonly tasks?: number; readonly completedTasks?: number }[];
  };
  readonly resultComplete?: object;
  readonly interruptedIds?: readonly string[];
  /** An exception, and then each one's cause. */
  readonly errors?: readonly { readonly types?: readonly string[]; readonly message?: string }[];
}

/** A `Status`: the details of a failure. */
export interface StatusMessage {
  readonly details?: readonly { readonly typeUrl?: string; readonly value?: Uint8Array }[];
}

/** An `ErrorInfo`, which is one of those details. */
export interface ErrorInfoMessage {
  readonly metadata?: Readonly<Record<string, string | undefined>>;
}
