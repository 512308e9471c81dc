// What the coordinator answers.

/**
 * @typedef {object} Run
 * @property {number} run_id
 * @property {string} name
 * @property {string} state
 * @property {number} inputs
 * @property {number} outputs
 * @property {number} plain_gates
 * @property {number} duplication Its total of gates.
 * @property {number} evaluations
 * @property {number} search_seconds
 * @property {number} islands
 * @property {{gates: number, depth: number, finder: string} | null} best
 * @property {[seconds: number, gates: number][]} history
 *
 * @typedef {[x: number, y: number, gates: number | null]} GridCell
 * @typedef {[fromX: number, fromY: number, toX: number, toY: number]} Migration
 * @typedef {Run & {notes: string[], cells: GridCell[], migrations: Migration[]}} RunInFull
 *
 * @typedef {object} Overview
 * @property {Run[]} runs
 * @property {number} workers
 * @property {string | null} join
 * @property {{run_id: number, name: string, gates: number, duplication: number, finder: string,
 *   found_at: string}[]} fame
 * @property {{name: string, records: number, evaluations: number, online: number}[]} volunteers
 *
 * Nets are numbered through the inputs and then the nodes. Bit a + 2b of `table` is a node's value.
 * @typedef {{name: string, fanins: number[], table: number, kind: string, role: string}} CircuitNode
 * @typedef {{inputs: string[], nodes: CircuitNode[], outputs: number[], has_dont_cares: boolean}} Circuit
 */

export class NotFound extends Error {}

/** @param {string} path */
async function get(path) {
  const response = await fetch(`api/${path}`, { signal: AbortSignal.timeout(10_000) });
  if (response.status === 404) throw new NotFound();
  if (!response.ok) throw new Error((await response.text()).trim());
  return response.json();
}

/** @type {() => Promise<Overview>} */
export const getOverview = () => get("overview");

/** @type {(id: string) => Promise<RunInFull>} */
export const getRun = (id) => get(`runs/${id}`);

/** @type {(id: string) => Promise<Circuit>} */
export const getCircuit = (id) => get(`runs/${id}/circuit.json`);
