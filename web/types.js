// The shapes of what the API sends, as far as the page reads them.

/**
 * @typedef {[number, number]} Point
 * @typedef {[number, number, number, number]} Box Left, top, right and bottom.
 * @typedef {number | Record<string, number>} Amounts One amount, or one for each compartment.
 * @typedef {[string | number, string | number]} Window Clock times, or seconds from midnight.
 * @typedef {string | Point} Site A node, or a longitude and a latitude.
 *
 * @typedef {{id: string, from: string, to: string, name?: string, cost: number, demand: Amounts | number[],
 *   required: boolean, one_way?: boolean, geometry?: Point[], length_m?: number, time_s?: number,
 *   reverse_time_s?: number, service_time_s?: number, windows?: Window[], priority?: number, closed?: boolean,
 *   serve?: string, passes?: number}} Street
 * @typedef {{id: string, at: string, service_time_s?: number}} Stop
 * @typedef {{at: Site, cost?: number, time_s?: number, windows?: Window[]}} Dump
 * @typedef {{id?: string, depot?: Site, capacity?: Amounts, vehicles?: number, max_route_cost?: number,
 *   shift?: Window, break?: {time_s: number, window: Window}, fixed_cost?: number, weight_t?: number,
 *   height_m?: number, width_m?: number}} Vehicle
 * @typedef {Vehicle & {types?: Vehicle[]}} Fleet
 * @typedef {{name?: string, credit?: string, demand_unit?: string, collecting_side?: string, depot: string,
 *   dumps?: Dump[], horizon?: object, turns?: {u_turn?: string | number}, serve_what_fits?: boolean, fleet: Fleet,
 *   streets: Street[], stops?: Stop[], nodes?: {id: string, lon: number, lat: number}[]}} Instance
 * @typedef {{id: string, name: string | null, streets: number, tasks: number, rules: string[],
 *   warnings: string[], created_at: string}} Summary
 * @typedef {Record<string, any>} Settings Instance fields, and how to read the files.
 *
 * @typedef {{name: string, roles: string[], samples: string[], values: string[] | null}} Column
 * @typedef {{part: string, name: string, used: boolean, features: number, lines: number, columns: Column[]}} Layer
 * @typedef {{streets: number, length_m: number | null}} Extent
 * @typedef {{format: string | null, layers: Layer[], faults: Fault[], warnings: string[],
 *   network: {all: Extent, required: Extent, one_way_streets: number} | null}} Inspection
 * @typedef {{code?: string, line?: number, pointer?: string, cause: string, remedy: string}} Fault
 *
 * @typedef {{cost: number, vehicles: number, makespan: number, gap?: number}} Figures
 * @typedef {{action: string, street?: string, from?: string, to?: string, at?: string, stop?: string,
 *   start_s?: number}} Step
 * @typedef {{day?: number, vehicle_type?: string, cost: number, load: number, length_m?: number, start_s?: number,
 *   end_s?: number, waiting_s?: number, break?: {start_s: number, end_s: number}, steps: Step[]}} Route
 * @typedef {{street?: string, stop?: string, reason: string}} Unserved
 * @typedef {{shared_corners: number, pieces: number, imbalance: number, u_turns: number, moved?: number}} Shape
 * @typedef {Figures & {deadhead_cost: number, length_m?: number, days?: {day: number, vehicles: number}[],
 *   routes: Route[], unserved: Unserved[], shape?: Shape, relaxed?: string[], warnings?: string[]}} Plan
 *
 * @typedef {{street: string, route: number}} Pin
 * @typedef {{algorithm?: string, objective?: string, time_limit_s?: number, threads?: number, seed?: number,
 *   compact?: boolean | number, balance?: number, bound?: boolean}} Options How to search.
 * @typedef {Options & {start_from?: {job_id?: string, plan?: object}, keep?: boolean | number, pins?: Pin[],
 *   locked_routes?: number[], labels?: Record<string, string>}} Spec
 * @typedef {{id: string, instance_id: string, status: string, spec: Spec, best: Figures | null, error: string | null,
 *   error_code?: string, elapsed_s: number, created_at: string, finished_at: string | null}} Job
 * @typedef {{elapsed_s: number, best_cost: number, lower_bound?: number, gap?: number}} TracePoint
 */

export {};
