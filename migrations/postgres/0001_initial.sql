-- Ids are UUIDv7, so they sort by age. Times are milliseconds on the database's clock.
-- A pack (arrays under a header) is held in `bytes` if it is small, else in the chunks of `blob_id`.

CREATE TABLE blobs (
    id         TEXT COLLATE "C" PRIMARY KEY,
    -- Until then it may still be being written, and is kept even if nothing refers to it.
    keep_until BIGINT NOT NULL
);

CREATE TABLE chunks (
    blob_id  TEXT COLLATE "C" NOT NULL REFERENCES blobs ON DELETE CASCADE,
    position BIGINT NOT NULL,
    bytes    BYTEA NOT NULL,
    PRIMARY KEY (blob_id, position)
);

CREATE TABLE games (
    id         TEXT COLLATE "C" PRIMARY KEY,
    summary    TEXT NOT NULL,
    created_at BIGINT NOT NULL,
    size       BIGINT NOT NULL,
    blob_id    TEXT COLLATE "C" REFERENCES blobs,
    bytes      BYTEA
);
CREATE INDEX games_by_blob ON games (blob_id) WHERE blob_id IS NOT NULL;

CREATE TABLE jobs (
    id               TEXT COLLATE "C" PRIMARY KEY,
    game_id          TEXT COLLATE "C" NOT NULL REFERENCES games ON DELETE CASCADE,
    -- Empty for a job outside any sweep.
    label            TEXT COLLATE "C" NOT NULL,
    status           TEXT NOT NULL,
    -- The place in the queue. Labels take turns.
    turn             BIGINT NOT NULL,
    memory           BIGINT NOT NULL,
    attempt          BIGINT NOT NULL DEFAULT 0,
    -- Workers lost since the last checkpoint.
    strikes          BIGINT NOT NULL DEFAULT 0,
    lease_until      BIGINT NOT NULL DEFAULT 0,
    cancel_requested BIGINT NOT NULL DEFAULT 0,
    snapshot_stride  BIGINT NOT NULL DEFAULT 1,
    metrics_thinned  BIGINT NOT NULL DEFAULT 0,
    created_at       BIGINT NOT NULL,
    started_at       BIGINT,
    finished_at      BIGINT,
    termination      TEXT,
    error            TEXT,
    progress         TEXT,
    settings         TEXT NOT NULL,
    shown_settings   TEXT NOT NULL,
    warnings         TEXT NOT NULL
);
CREATE INDEX jobs_in_turn ON jobs (status, turn, id) WHERE status = 'queued';
CREATE INDEX jobs_in_turn_by_label ON jobs (label, status, turn) WHERE status = 'queued';
CREATE INDEX jobs_by_status ON jobs (status, id);
CREATE INDEX jobs_by_game ON jobs (game_id, id);
CREATE INDEX jobs_by_game_and_status ON jobs (game_id, status, id);
CREATE INDEX jobs_by_label ON jobs (label, id);
CREATE INDEX jobs_by_label_and_status ON jobs (label, status, id);
CREATE INDEX jobs_by_end ON jobs (finished_at) WHERE finished_at IS NOT NULL;

CREATE TABLE submissions (
    idempotency_key TEXT COLLATE "C" PRIMARY KEY,
    fingerprint     TEXT NOT NULL,
    first_job_id    TEXT COLLATE "C" NOT NULL REFERENCES jobs ON DELETE CASCADE,
    job_ids         TEXT NOT NULL
);
CREATE INDEX submissions_by_job ON submissions (first_job_id);

-- A job's input, checkpoint, result and snapshots. A snapshot without a pack is the result's own iterate.
CREATE TABLE artifacts (
    job_id    TEXT COLLATE "C" NOT NULL REFERENCES jobs ON DELETE CASCADE,
    kind      TEXT NOT NULL,
    iteration BIGINT NOT NULL,
    phase     TEXT,
    size      BIGINT NOT NULL,
    blob_id   TEXT COLLATE "C" REFERENCES blobs,
    bytes     BYTEA,
    PRIMARY KEY (job_id, kind, iteration)
);
CREATE INDEX artifacts_by_blob ON artifacts (blob_id) WHERE blob_id IS NOT NULL;

-- A row holds a run of items, as a JSON array.
CREATE TABLE metrics (
    job_id         TEXT COLLATE "C" NOT NULL REFERENCES jobs ON DELETE CASCADE,
    last_iteration BIGINT NOT NULL,
    item_count     BIGINT NOT NULL,
    items          TEXT NOT NULL,
    PRIMARY KEY (job_id, last_iteration)
);

CREATE TABLE learners (
    id         TEXT COLLATE "C" PRIMARY KEY,
    iteration  BIGINT NOT NULL,
    summary    TEXT NOT NULL,
    created_at BIGINT NOT NULL,
    updated_at BIGINT NOT NULL,
    size       BIGINT NOT NULL,
    blob_id    TEXT COLLATE "C" REFERENCES blobs,
    bytes      BYTEA
);
CREATE INDEX learners_by_blob ON learners (blob_id) WHERE blob_id IS NOT NULL;

-- Doubles hardly compress, so trying is wasted time.
ALTER TABLE chunks ALTER COLUMN bytes SET STORAGE EXTERNAL;
ALTER TABLE artifacts ALTER COLUMN bytes SET STORAGE EXTERNAL;
