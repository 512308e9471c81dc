-- A hidden run is off the lists and the pages, and otherwise like any other.
ALTER TABLE internal.runs ADD hidden boolean NOT NULL DEFAULT false;

-- A pruned worker is off the lists and out of the coordinator's memory, until it comes back. Its row
-- stays, since that is its identity and its work.
ALTER TABLE internal.workers ADD pruned boolean NOT NULL DEFAULT false;

CREATE OR REPLACE VIEW public.run_summary AS
SELECT r.id AS run_id, r.name, r.state, r.stop_reason,
       coalesce(r.settings ->> 'strategy', 'memetic') AS strategy, r.settings, r.inputs, r.outputs,
       b.gates, r.plain_gates, r.evaluations, r.search_seconds, r.created_at, r.ended_at,
       r.specification, r.weight, r.private, r.caveats, r.settings ->> 'library' AS library,
       b.area, r.plain_area, r.lockstep_area, b.flip_flops, b.cost, b.untested, b.verdict,
       r.hidden, greatest(r.search_seconds - r.improved_seconds, 0) AS stall_seconds
FROM internal.runs r
JOIN public.best_circuits b ON b.run_id = r.id;

CREATE OR REPLACE VIEW public.worker_summary AS
SELECT w.id AS worker_id, w.name, w.online, w.threads,
       (SELECT count(*) FROM internal.islands i WHERE i.worker_id = w.id) AS islands,
       w.vector_target, w.version, w.evaluations,
       (SELECT count(*) FROM internal.records c WHERE c.worker_id = w.id) AS records,
       w.rejected_claims, w.first_seen, w.last_seen, w.token_id, w.offences, w.shut_out
FROM internal.workers w
WHERE NOT w.pruned;
