-- Tables live in the schema `internal` and may change in any release. The views in `public` are the
-- stable interface, and docs/database.md describes them.

CREATE TABLE internal.tokens (
  id         bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
  role       text NOT NULL CHECK (role IN ('volunteer', 'operator')),
  label      text NOT NULL,
  digest     text NOT NULL UNIQUE,
  created_at timestamptz NOT NULL DEFAULT now(),
  revoked_at timestamptz
);

CREATE TABLE internal.workers (
  id              bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
  key_digest      text NOT NULL UNIQUE,
  token_id        bigint NOT NULL REFERENCES internal.tokens,
  name            text NOT NULL,
  version         text NOT NULL,
  vector_target   text NOT NULL,
  threads         integer NOT NULL,
  online          boolean NOT NULL DEFAULT true,
  evaluations     bigint NOT NULL DEFAULT 0,
  rejected_claims integer NOT NULL DEFAULT 0,
  first_seen      timestamptz NOT NULL DEFAULT now(),
  last_seen       timestamptz NOT NULL DEFAULT now()
);

CREATE TABLE internal.runs (
  id             bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
  name           text NOT NULL,
  specification  text NOT NULL,
  settings       jsonb NOT NULL,
  seed_circuit   bytea NOT NULL,
  inputs         integer NOT NULL,
  outputs        integer NOT NULL,
  free_words     integer NOT NULL,
  plain_gates    integer NOT NULL,
  state          text NOT NULL DEFAULT 'running'
                 CHECK (state IN ('running', 'paused', 'finished', 'stopped')),
  stop_reason    text,
  evaluations    bigint NOT NULL DEFAULT 0,
  search_seconds double precision NOT NULL DEFAULT 0,
  created_at     timestamptz NOT NULL DEFAULT now(),
  ended_at       timestamptz
);

CREATE TABLE internal.records (
  id             bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
  run_id         bigint NOT NULL REFERENCES internal.runs,
  worker_id      bigint NOT NULL REFERENCES internal.workers,
  gates          integer NOT NULL,
  depth          integer NOT NULL,
  faults         integer NOT NULL,
  fitness        double precision[] NOT NULL,
  genotype       bytea NOT NULL,
  blif           text NOT NULL,
  evaluations    bigint NOT NULL,
  search_seconds double precision NOT NULL,
  found_at       timestamptz NOT NULL DEFAULT now(),
  UNIQUE (run_id, gates, depth)
);
CREATE INDEX ON internal.records (worker_id);

CREATE TABLE internal.progress (
  run_id         bigint NOT NULL REFERENCES internal.runs,
  search_seconds double precision NOT NULL,
  evaluations    bigint NOT NULL,
  best_gates     integer,
  islands        integer NOT NULL,
  sampled_at     timestamptz NOT NULL DEFAULT now(),
  PRIMARY KEY (run_id, search_seconds)
);

-- A copy of the coordinator's leases, for queries. It is emptied when a coordinator starts.
CREATE TABLE internal.islands (
  worker_id  bigint NOT NULL REFERENCES internal.workers,
  run_id     bigint NOT NULL REFERENCES internal.runs,
  x          integer NOT NULL,
  y          integer NOT NULL,
  best_gates integer,
  PRIMARY KEY (worker_id, run_id, x, y)
);

CREATE TABLE internal.traffic (
  run_id    bigint NOT NULL REFERENCES internal.runs,
  worker_id bigint NOT NULL REFERENCES internal.workers,
  emigrants bigint NOT NULL,
  immigrants_from_self   bigint NOT NULL,
  immigrants_from_others bigint NOT NULL,
  PRIMARY KEY (run_id, worker_id)
);

CREATE VIEW public.record_history AS
SELECT c.id AS record_id, c.run_id, c.gates, c.depth, c.faults, c.fitness, c.worker_id,
       w.name AS finder, c.found_at, c.search_seconds, c.evaluations, c.genotype, c.blif
FROM internal.records c
JOIN internal.workers w ON w.id = c.worker_id;

CREATE VIEW public.best_circuits AS
SELECT r.id AS run_id, r.name, best.gates, r.plain_gates,
       best.gates - r.plain_gates AS overhead,
       r.plain_gates + 6 * (r.outputs - 1) AS duplication_overhead,
       best.depth, best.faults, best.record_id, best.finder, best.found_at, best.blif
FROM internal.runs r
LEFT JOIN LATERAL (
  SELECT * FROM public.record_history h WHERE h.run_id = r.id ORDER BY h.gates, h.depth LIMIT 1
) best ON true;

CREATE VIEW public.run_summary AS
SELECT r.id AS run_id, r.name, r.state, r.stop_reason,
       coalesce(r.settings ->> 'strategy', 'memetic') AS strategy, r.settings, r.inputs, r.outputs,
       (SELECT min(c.gates) FROM internal.records c WHERE c.run_id = r.id) AS gates,
       r.plain_gates, r.evaluations, r.search_seconds, r.created_at, r.ended_at, r.specification
FROM internal.runs r;

CREATE VIEW public.run_progress AS
SELECT run_id, sampled_at, search_seconds, evaluations, best_gates, islands
FROM internal.progress;

CREATE VIEW public.worker_summary AS
SELECT w.id AS worker_id, w.name, w.online, w.threads,
       (SELECT count(*) FROM internal.islands i WHERE i.worker_id = w.id) AS islands,
       w.vector_target, w.version, w.evaluations,
       (SELECT count(*) FROM internal.records c WHERE c.worker_id = w.id) AS records,
       w.rejected_claims, w.first_seen, w.last_seen
FROM internal.workers w;

CREATE VIEW public.island_map AS
SELECT i.run_id, i.x, i.y, i.worker_id, w.name AS worker, i.best_gates
FROM internal.islands i
JOIN internal.workers w ON w.id = i.worker_id;

CREATE VIEW public.migrant_traffic AS
SELECT t.run_id, t.worker_id, w.name AS worker, t.emigrants, t.immigrants_from_self,
       t.immigrants_from_others
FROM internal.traffic t
JOIN internal.workers w ON w.id = t.worker_id;
