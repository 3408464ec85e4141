//! `saddlepoint health`: a probe for images that have neither a shell nor curl.

use std::io::{self, BufRead, BufReader, Write};
use std::net::{SocketAddr, TcpStream};
use std::time::Duration;

use super::options::{DEFAULT_ADDRESS, parse_address, reachable};
use super::{Failure, print};

const TIMEOUT: Duration = Duration::from_secs(4);

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The address that the server or worker was given
    #[arg(long, env = "SADDLEPOINT_LISTEN", value_name = "ADDRESS", default_value = DEFAULT_ADDRESS)]
    #[arg(value_parser = parse_address)]
    listen: SocketAddr,
}

pub(super) fn run(arguments: &Arguments) -> Result<(), Failure> {
    let address = reachable(arguments.listen);
    let line = status_line(address).map_err(|error| match error.kind() {
        io::ErrorKind::WouldBlock | io::ErrorKind::TimedOut => format!("no answer from {address} within {TIMEOUT:?}"),
        _ => format!("no answer from {address}: {error}"),
    })?;
    match line.split(' ').nth(1) {
        Some("200") => print("ready\n"),
        _ => Err(format!("{address} is not ready: it answered {:?}", line.trim_end())),
    }
}

fn status_line(address: SocketAddr) -> io::Result<String> {
    let mut stream = TcpStream::connect_timeout(&address, TIMEOUT)?;
    stream.set_read_timeout(Some(TIMEOUT))?;
    stream.write_all(b"GET /readyz HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n\r\n")?;
    let mut line = String::new();
    BufReader::new(stream).read_line(&mut line)?;
    Ok(line)
}
