//! The migrations, from inside the binary. A file is named `VERSION_description.sql`.

use include_dir::{Dir, File, include_dir};
use sqlx::SqlStr;
use sqlx::migrate::{Migration, MigrationType, Migrator};

static SQLITE: Dir = include_dir!("$CARGO_MANIFEST_DIR/migrations/sqlite");
static POSTGRES: Dir = include_dir!("$CARGO_MANIFEST_DIR/migrations/postgres");

pub(super) fn for_sqlite() -> Migrator {
    migrator(&SQLITE)
}

pub(super) fn for_postgres() -> Migrator {
    migrator(&POSTGRES)
}

fn migrator(folder: &'static Dir) -> Migrator {
    let scripts = folder.files().filter(|file| file.path().extension().is_some_and(|extension| extension == "sql"));
    Migrator::with_migrations(scripts.map(|file| migration(file).expect("a migration is well named")).collect())
}

fn migration(file: &'static File) -> Option<Migration> {
    let (version, description) = file.path().file_stem()?.to_str()?.split_once('_')?;
    let sql = SqlStr::from_static(file.contents_utf8()?);
    Some(Migration::new(version.parse().ok()?, description.replace('_', " ").into(), MigrationType::Simple, sql, false))
}
