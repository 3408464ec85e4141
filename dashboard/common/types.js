// The shapes that the modules share. Those of replies follow openapi.yaml. Only the type checker reads this file.

/** @typedef {Node | string | false | null | undefined} Item */
/** @typedef {Item | Item[]} Child */

/**
 * What a view is given.
 * @typedef {object} Page
 * @property {URLSearchParams} params
 * @property {AbortSignal} signal Aborted when the user leaves the view.
 * @property {(title: string, ...content: Item[]) => void} show
 */

/** @typedef {"row" | "column"} Player */
/** @typedef {{ at: string, message: string }} Fault */
/** @typedef {{ name: string, title: string, description: string }} Example */
/** @typedef {{ iteration: number, phase: string }} SnapshotEntry */
/** @typedef {SnapshotEntry & { elapsed_seconds: number, gap: number, value: number }} Metric */

/**
 * @typedef {object} Game
 * @property {string} id
 * @property {string | null} name
 * @property {number} discount
 * @property {number | null} horizon
 * @property {boolean} has_undiscounted_cycles
 * @property {"maximize" | "minimize"} objective
 * @property {{ row: string | null, column: string | null }} players
 * @property {number} start
 * @property {number} state_count
 * @property {number} cell_count
 * @property {number} entry_count
 * @property {number} action_count
 * @property {number} forbidden_count
 * @property {number} payoff_scale
 * @property {string} read_as
 * @property {string | null} parent_id
 * @property {string[]} warnings
 */

/**
 * @typedef {object} Job
 * @property {string} id
 * @property {string} game_id
 * @property {string | null} label
 * @property {"queued" | "running" | "succeeded" | "failed" | "cancelled"} status
 * @property {boolean} done
 * @property {{ method: string, tolerance: number, opponent?: { player: Player } } & Record<string, unknown>} settings
 * @property {(Metric & { fraction: number }) | null} progress
 * @property {string | null} termination
 * @property {string | null} error
 * @property {string[]} warnings
 * @property {number} attempt
 * @property {string} created_at
 */

/**
 * The names of a game's states, and of each player's actions in each.
 * @typedef {{ states: string[], row: string[][], column: string[][] }} Names
 */

/** @typedef {{ names: Names, row_policy: number[][], column_policy: number[][] }} Policies */
/** @typedef {Policies & SnapshotEntry & { critic: number[] }} Snapshot */

/**
 * @typedef {object} Summary
 * @property {boolean} converged
 * @property {number} gap
 * @property {number} value
 * @property {[number, number]} value_bounds
 * @property {number} iterations
 * @property {{ phase: string, iterations: number }[]} phases
 * @property {number} elapsed_seconds
 * @property {string[]} warnings
 */

/** @typedef {Policies & Summary & { values: number[], lower: number[], upper: number[] }} Result */
/** @typedef {{ action: string, index: number, probability: number }} Played */
/** @typedef {Played & { action_value: number, cost: number }} ActionView */
/** @typedef {{ state: string, index: number, value: number, lower: number, upper: number, visits: number }} StateFacts */
/** @typedef {StateFacts & Record<Player, Played[]>} StateEntry */

/**
 * An infinite entry of a matrix is text.
 * @typedef {object} Stage
 * @property {(number | string)[][]} payoffs
 * @property {(number | string)[][]} stage
 * @property {boolean} has_ties
 * @property {number} row_count
 * @property {number} column_count
 */

/** @typedef {StateFacts & Stage & Record<Player, ActionView[]>} StateView */
/** @typedef {{ state: string, state_index: number, row_action: string, column_action: string, payoff: number }} Cell */

/**
 * A job that has a result.
 * @typedef {{ job: Job, game: Game, summary: Summary }} Solved
 */

/** @typedef {Record<Player, boolean[][]>} Forbidden */

/**
 * @typedef {object} Evaluation
 * @property {number} value
 * @property {number[]} values
 * @property {number | string | null} opponent_exploitability
 * @property {{ policy: number[][], value: number, values: number[] }} best_response
 * @property {string[]} warnings
 */

export {};
