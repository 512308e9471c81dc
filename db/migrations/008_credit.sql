-- A volunteer is whoever holds a secret key: one that they give to all their workers, or else a
-- worker's own. The name is only a label, and is the one that was last given.
CREATE TABLE internal.volunteers (
  id         bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
  key_digest text NOT NULL UNIQUE,
  name       text NOT NULL
);
INSERT INTO internal.volunteers (key_digest, name)
SELECT key_digest, name FROM internal.workers ORDER BY id;

-- These totals are of runs that are not private, and outlast a run's deletion.
ALTER TABLE internal.workers
  ADD volunteer_id     bigint REFERENCES internal.volunteers,
  ADD credit           double precision NOT NULL DEFAULT 0,
  ADD credited_records bigint NOT NULL DEFAULT 0;
UPDATE internal.workers w SET volunteer_id = v.id
FROM internal.volunteers v WHERE v.key_digest = w.key_digest;
ALTER TABLE internal.workers ALTER volunteer_id SET NOT NULL;

-- The percentage that a record gained, times the minutes of search for which the last one stood. A
-- first record counts as 1%, and one that is only shallower as 0.01%.
CREATE FUNCTION internal.credit(last_cost float8, cost float8, seconds float8) RETURNS float8
LANGUAGE sql IMMUTABLE AS $$
  SELECT CASE WHEN last_cost IS NULL THEN 1
              WHEN cost >= last_cost THEN 0.01
              ELSE 100 * (last_cost - cost) / last_cost END * greatest(seconds, 0) / 60
$$;

-- `finder` is the worker's name as it was then.
ALTER TABLE internal.records ADD finder text, ADD credit double precision NOT NULL DEFAULT 0;
ALTER TABLE internal.trade_offs ADD finder text;
UPDATE internal.records c SET finder = w.name, credit = earned.credit
FROM internal.workers w, (
  SELECT id, internal.credit(lag(cost) OVER run, cost,
                             search_seconds - lag(search_seconds, 1, 0::float8) OVER run) AS credit
  FROM internal.records WINDOW run AS (PARTITION BY run_id ORDER BY id)
) earned
WHERE w.id = c.worker_id AND earned.id = c.id;
UPDATE internal.trade_offs t SET finder = w.name FROM internal.workers w WHERE w.id = t.worker_id;
UPDATE internal.workers w SET credit = earned.credit, credited_records = earned.records
FROM (
  SELECT worker_id, sum(credit) AS credit, count(*) AS records
  FROM internal.records c JOIN internal.runs r ON r.id = c.run_id WHERE NOT r.private GROUP BY 1
) earned
WHERE w.id = earned.worker_id;

CREATE OR REPLACE VIEW public.front_circuits AS
SELECT t.run_id, t.gates, t.depth, t.faults, t.area, t.delay, t.alarm_delay, t.fanout,
       coalesce(t.finder, '(starting circuit)') AS finder, t.found_at, t.blif,
       t.flip_flops, t.cost, t.untested,
       CASE WHEN t.untested = 0 THEN 'tsc' ELSE 'fault-secure' END AS verdict
FROM internal.trade_offs t;

CREATE OR REPLACE VIEW public.record_history AS
SELECT c.id AS record_id, c.run_id, c.gates, c.depth, c.faults, c.fitness, c.worker_id,
       coalesce(c.finder, '(starting circuit)') AS finder, c.found_at, c.search_seconds,
       c.evaluations, c.genotype, c.blif, c.area, c.delay, c.alarm_delay, c.fanout,
       c.flip_flops, c.cost, c.untested,
       CASE WHEN c.untested = 0 THEN 'tsc' ELSE 'fault-secure' END AS verdict, c.untested_faults,
       w.volunteer_id, c.credit
FROM internal.records c
LEFT JOIN internal.workers w ON w.id = c.worker_id;

CREATE OR REPLACE VIEW public.worker_summary AS
SELECT w.id AS worker_id, w.name, w.online, w.threads,
       (SELECT count(*) FROM internal.islands i WHERE i.worker_id = w.id) AS islands,
       w.vector_target, w.version, w.evaluations,
       (SELECT count(*) FROM internal.records c WHERE c.worker_id = w.id) AS records,
       w.rejected_claims, w.first_seen, w.last_seen, w.token_id, w.offences, w.shut_out,
       w.volunteer_id, w.credit
FROM internal.workers w
WHERE NOT w.pruned;

CREATE VIEW public.volunteer_standings AS
SELECT v.id AS volunteer_id, v.name, sum(w.credit) AS credit,
       sum(w.credited_records) AS records, sum(w.evaluations) AS evaluations,
       count(*) AS workers, count(*) FILTER (WHERE w.online) AS online
FROM internal.volunteers v
JOIN internal.workers w ON w.volunteer_id = v.id
WHERE NOT w.shut_out
GROUP BY v.id;
