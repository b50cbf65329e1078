// `SHEAF_SEED` and `SHEAF_RUNS` choose other random cases, and more.
export const SEED = Number(process.env.SHEAF_SEED ?? 1);
export const RUNS = Number(process.env.SHEAF_RUNS ?? 40);
