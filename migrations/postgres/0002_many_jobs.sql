-- 2 for a job that should end in an instant, 1 for one that may, and 0 once it has had its try as a short job.
ALTER TABLE jobs ADD COLUMN shortness BIGINT NOT NULL DEFAULT 0;
CREATE INDEX short_jobs_in_turn ON jobs (shortness DESC, turn, id) WHERE status = 'queued' AND shortness > 0;

-- The processes that could not read the job's settings, and left it for a newer version.
ALTER TABLE jobs ADD COLUMN left_by TEXT NOT NULL DEFAULT '';

-- Jobs are numbered soon after they end, one batch at a time, so a reader of later numbers misses none.
ALTER TABLE jobs ADD COLUMN end_number BIGINT;
CREATE INDEX jobs_by_end_number ON jobs (end_number) WHERE end_number IS NOT NULL;
CREATE INDEX jobs_to_number ON jobs (finished_at, id) WHERE finished_at IS NOT NULL AND end_number IS NULL;

CREATE TABLE counters (
    name  TEXT COLLATE "C" PRIMARY KEY,
    value BIGINT NOT NULL
);

-- The idempotency keys of games and learners.
CREATE TABLE creations (
    idempotency_key TEXT COLLATE "C" PRIMARY KEY,
    fingerprint     TEXT NOT NULL,
    game_id         TEXT COLLATE "C" REFERENCES games ON DELETE CASCADE,
    learner_id      TEXT COLLATE "C" REFERENCES learners ON DELETE CASCADE
);
CREATE INDEX creations_by_game ON creations (game_id) WHERE game_id IS NOT NULL;
CREATE INDEX creations_by_learner ON creations (learner_id) WHERE learner_id IS NOT NULL;

-- The key, fingerprint and coverage of the latest step, as JSON.
ALTER TABLE learners ADD COLUMN last_step TEXT;
