/** The frame that the snippets work on. It is valid as TypeScript and as JavaScript. */
export const PAYS = `
const rows = [{ name: "Bo", department: "IT", salary: 8113, active: true, hired: new Date(0) }];
const pays = DataFrame.fromRows(rows, { schema: { salary: "int", hired: "date" } });
const open = DataFrame.fromArrow(pays.toArrow(), { schema: { salary: "int" } });
`;
