//! A PostgreSQL server of one test's own, which the test may crash.

use std::fs::File;
use std::net::TcpListener;
use std::os::unix::fs::{MetadataExt, chown};
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Child, Command};

use tempfile::TempDir;

use crate::support::until;

/// Stands in every password here, so that a search for it finds a leak however it was encoded.
pub const SECRET: &str = "correcthorse";
pub const PASSWORD: &str = "correcthorse@/#";
/// PostgreSQL refuses to run as root.
const NOBODY: u32 = 65534;

pub struct Postgres {
    directory: TempDir,
    pub port: u16,
    server: Option<Child>,
}

impl Postgres {
    pub async fn start() -> Self {
        let mut postgres = Self::create();
        postgres.resume().await;
        postgres
    }

    /// Takes nothing but TLS, with a certificate for `localhost` from the authority in `trusted.crt`.
    /// `other.crt` is an authority that has signed nothing.
    pub async fn start_with_tls() -> Self {
        let mut postgres = Self::create();
        let leaf = "-CA trusted.crt -CAkey trusted.key -addext subjectAltName=DNS:localhost \
                    -addext basicConstraints=critical,CA:FALSE";
        for (name, more) in [("trusted", ""), ("other", ""), ("data/server", leaf)] {
            let request = format!(
                "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2 -subj /CN={} \
                 -keyout {name}.key -out {name}.crt {more}",
                name.replace('/', "-")
            );
            succeed(postgres.command("openssl").args(request.split_whitespace()));
        }
        std::fs::write(postgres.file("data/postgresql.auto.conf"), "ssl = on\n").unwrap();
        std::fs::write(postgres.file("data/pg_hba.conf"), "hostssl all all 127.0.0.1/32 scram-sha-256\n").unwrap();
        postgres.resume().await;
        postgres
    }

    /// Has the certificate of PostgreSQL's own manual, which is X.509 v1, from the authority in `root.crt`.
    pub async fn start_with_old_certificate() -> Self {
        let mut postgres = Self::create();
        for arguments in [
            "req -x509 -nodes -days 2 -subj /CN=root -keyout root.key -out root.crt",
            "req -new -nodes -subj /CN=localhost -keyout data/server.key -out server.csr",
            "x509 -req -in server.csr -days 2 -CA root.crt -CAkey root.key -CAcreateserial -out data/server.crt",
        ] {
            succeed(postgres.command("openssl").args(arguments.split(' ')));
        }
        std::fs::write(postgres.file("data/postgresql.auto.conf"), "ssl = on\n").unwrap();
        postgres.resume().await;
        postgres
    }

    /// Starts PgBouncer in front of it, with these further settings. Gives it with its URL.
    pub async fn pooled(&self, settings: &str) -> (Pooler, String) {
        let port = free_port();
        let configuration = format!(
            "[databases]\npostgres = host=127.0.0.1 port={} user=saddlepoint password={PASSWORD}\n\
             [pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = {port}\nunix_socket_dir =\nauth_type = any\n{settings}\n",
            self.port
        );
        std::fs::write(self.file("pgbouncer.ini"), configuration).unwrap();
        let pooler = Pooler(self.command("/usr/sbin/pgbouncer").args(["--quiet", "pgbouncer.ini"]).spawn().unwrap());
        until("PgBouncer to start", async || std::net::TcpStream::connect(("127.0.0.1", port)).is_ok()).await;
        (pooler, self.url_at(port))
    }

    /// Sends a signal to the server and to each of its processes.
    pub fn signal_all(&self, name: &str) {
        let pid = self.server.as_ref().unwrap().id().to_string();
        let _ = Command::new("kill").args(["-s", name, &pid]).output();
        let children = Command::new("pgrep").args(["-P", &pid]).output().unwrap().stdout;
        // One may end before its signal comes.
        let _ = Command::new("kill").args(["-s", name]).args(String::from_utf8(children).unwrap().lines()).output();
    }

    fn create() -> Self {
        let port = free_port();
        let postgres = Self { directory: tempfile::tempdir().unwrap(), port, server: None };
        if is_root() {
            chown(postgres.directory.path(), Some(NOBODY), Some(NOBODY)).unwrap();
        }
        std::fs::write(postgres.file("password"), PASSWORD).unwrap();
        let flags = "-D data -U saddlepoint --pwfile password -A scram-sha-256 -E UTF8 --no-locale --no-sync";
        succeed(postgres.command(program("initdb")).args(flags.split(' ')));
        postgres
    }

    pub fn file(&self, name: &str) -> PathBuf {
        self.directory.path().join(name)
    }

    pub fn url(&self) -> String {
        self.url_at(self.port)
    }

    pub fn url_at(&self, port: u16) -> String {
        format!("postgres://saddlepoint:{SECRET}%40%2F%23@localhost:{port}/postgres")
    }

    pub async fn resume(&mut self) {
        let port = self.port.to_string();
        let log = File::create(self.file("log")).unwrap();
        let mut server = self.command(program("postgres"));
        server.args(["-D", "data", "-h", "127.0.0.1", "-k", ".", "-p", &port]).stderr(log);
        self.server = Some(server.spawn().unwrap());
        until("PostgreSQL to start", async || {
            let log = std::fs::read_to_string(self.file("log")).unwrap();
            assert!(self.server.as_mut().unwrap().try_wait().unwrap().is_none(), "PostgreSQL ended:\n{log}");
            log.contains("ready to accept connections")
        })
        .await;
    }

    /// `fast` ends the sessions and writes a checkpoint; `immediate` is a crash, which recovery must follow.
    pub fn stop(&mut self, mode: &str) {
        if let Some(mut server) = self.server.take() {
            let _ = self.command(program("pg_ctl")).args(["stop", "--no-wait", "-D", "data", "-m", mode]).output();
            let _ = server.wait();
        }
    }

    fn command(&self, program: impl AsRef<Path>) -> Command {
        let mut command = Command::new(program.as_ref());
        command.current_dir(self.directory.path());
        if is_root() {
            command.uid(NOBODY).gid(NOBODY);
        }
        command
    }
}

pub struct Pooler(Child);

impl Drop for Pooler {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

impl Drop for Postgres {
    fn drop(&mut self) {
        if self.server.is_some() {
            self.signal_all("CONT");
        }
        self.stop("immediate");
    }
}

/// Below the ports that the kernel hands out, so that nothing takes it while its server is down.
fn free_port() -> u16 {
    let mut ports = std::iter::repeat_with(|| 20_000 + (uuid::Uuid::now_v7().as_u128() % 10_000) as u16);
    ports.find(|&port| TcpListener::bind(("127.0.0.1", port)).is_ok()).unwrap()
}

fn is_root() -> bool {
    std::fs::metadata("/proc/self").unwrap().uid() == 0
}

/// Debian keeps the server's programs off the PATH.
fn program(name: &str) -> PathBuf {
    let versions = std::fs::read_dir("/usr/lib/postgresql").into_iter().flatten().flatten();
    let bins = versions.map(|version| version.path().join("bin")).filter(|bin| bin.join("initdb").exists());
    bins.max().unwrap_or_default().join(name)
}

fn succeed(command: &mut Command) {
    let output = command.output().unwrap_or_else(|error| panic!("cannot run {command:?}: {error}"));
    assert!(output.status.success(), "{command:?}: {}", String::from_utf8_lossy(&output.stderr));
}
