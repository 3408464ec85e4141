//! Accepts connections, and ends those that are too slow, too many, or still open at shutdown.

use std::collections::VecDeque;
use std::pin::pin;
use std::time::Duration;

use axum::Router;
use axum::body::HttpBody;
use axum::extract::Request;
use axum::http::{HeaderValue, header};
use axum::middleware::{self, Next};
use axum::response::Response;
use hyper::server::conn::http1;
use hyper_util::rt::{TokioIo, TokioTimer};
use hyper_util::service::TowerToHyperService;
use tokio::io::AsyncWriteExt;
use tokio::net::{TcpListener, TcpStream};
use tokio::task::JoinHandle;
use tokio::time::{Instant, timeout_at};
use tokio_io_timeout::TimeoutWriter;
use tokio_util::task::TaskTracker;

use super::service::App;

/// How many connections beyond the limit are being told so at once.
const MOST_REFUSALS: usize = 64;
/// After this long, one of those gives its place to a newer one. Silent ones would otherwise keep a probe waiting.
const LEAST_REFUSAL_TIME: Duration = Duration::from_millis(50);
const REFUSAL_TIME: Duration = Duration::from_secs(1);
const PROBES: [&str; 3] = ["/healthz", "/readyz", "/metrics"];
/// For each connection and direction. A request's head must fit in it.
const BUFFER_BYTES: usize = 64 << 10;
const LINGER: Duration = Duration::from_secs(2);

/// Serves until shutdown, and then until the requests in progress are answered.
pub async fn serve(listener: TcpListener, router: Router, app: App) {
    let connections = TaskTracker::new();
    let mut refusals = Refusals::default();
    let router = router.layer(middleware::from_fn(close_after_refusing_a_body));
    // A full server is a healthy one, and a supervisor that was told otherwise would kill it.
    let probes = PROBES.iter().fold(Router::new(), |probes, path| probes.route_service(path, router.clone()));
    let refuser = probes.fallback(|app: axum::extract::State<App>| async move { app.capacity.connections.refusal() });
    let refuser = refuser.with_state(app.clone());
    let accepting = async {
        loop {
            let stream = accept(&listener).await;
            let app = app.clone();
            if let Ok(permit) = app.capacity.connections.enter_now() {
                let router = router.clone();
                connections.spawn(async move {
                    serve_connection(stream, router, &app, true).await;
                    drop(permit);
                });
            } else {
                refusals.make_room().await;
                let refuser = refuser.clone();
                let task = connections.spawn(async move { serve_connection(stream, refuser, &app, false).await });
                refusals.0.push_back((Instant::now(), task));
            }
        }
    };
    app.shutdown.run_until_cancelled(accepting).await;
    drop(listener);
    connections.close();
    connections.wait().await;
}

/// The connections beyond the limit, each with when it came, the oldest first.
#[derive(Default)]
struct Refusals(VecDeque<(Instant, JoinHandle<()>)>);

impl Refusals {
    async fn make_room(&mut self) {
        self.0.retain(|(_, task)| !task.is_finished());
        if self.0.len() >= MOST_REFUSALS
            && let Some((came, mut oldest)) = self.0.pop_front()
            && timeout_at(came + LEAST_REFUSAL_TIME, &mut oldest).await.is_err()
        {
            oldest.abort();
        }
    }
}

/// A refused body may be unread, which ends the connection. A client that is not told would lose its next request.
async fn close_after_refusing_a_body(request: Request, next: Next) -> Response {
    let has_body = !request.body().is_end_stream();
    let mut response = next.run(request).await;
    if has_body && response.status().as_u16() >= 400 {
        response.headers_mut().insert(header::CONNECTION, HeaderValue::from_static("close"));
    }
    response
}

async fn accept(listener: &TcpListener) -> TcpStream {
    loop {
        match listener.accept().await {
            Ok((stream, _)) => return stream,
            Err(error) => tracing::warn!(%error, "could not accept a connection"),
        }
        tokio::time::sleep(Duration::from_millis(100)).await;
    }
}

/// A connection's errors are its client's doing, and are not logged.
async fn serve_connection(mut stream: TcpStream, router: Router, app: &App, keep_alive: bool) {
    let _ = stream.set_nodelay(true);
    let timeout = if keep_alive { app.config.client_timeout } else { REFUSAL_TIME };
    {
        // Gives up on a client who stops reading.
        let mut socket = TimeoutWriter::new(&mut stream);
        socket.set_timeout(Some(timeout));
        let socket = TokioIo::new(Box::pin(socket));
        let mut builder = http1::Builder::new();
        builder.timer(TokioTimer::new()).header_read_timeout(timeout).keep_alive(keep_alive).max_buf_size(BUFFER_BYTES);
        let mut connection = pin!(builder.serve_connection(socket, TowerToHyperService::new(router)));
        if app.shutdown.run_until_cancelled(connection.as_mut()).await.is_none() {
            connection.as_mut().graceful_shutdown();
            let _ = connection.await;
        }
    }
    // Closing on unread bytes would reset the connection, and a client that is still sending would lose the refusal.
    let _ = stream.shutdown().await;
    let mut sink = tokio::io::sink();
    let draining = tokio::time::timeout(LINGER, tokio::io::copy(&mut stream, &mut sink));
    app.shutdown.run_until_cancelled(draining).await;
}
