//! Accepts connections. `axum::serve` has no limit on how long a client may take over its headers, and it
//! closes a connection without regard to what the client is still sending.

use std::pin::pin;
use std::time::Duration;

use axum::Router;
use hyper::server::conn::http1;
use hyper_util::rt::{TokioIo, TokioTimer};
use hyper_util::service::TowerToHyperService;
use tokio::io::{AsyncRead, AsyncReadExt, AsyncWriteExt};
use tokio::net::{TcpListener, TcpStream};
use tokio::time::timeout;
use tokio_util::sync::CancellationToken;
use tokio_util::task::TaskTracker;

/// The most that is discarded of a refused request: eight times the usual limit on uploads.
const MOST_DISCARDED: u64 = 1 << 30;
/// A refused client that sends nothing for this long has finished. nginx waits as long.
const LONGEST_SILENCE: Duration = Duration::from_secs(5);

/// Serves until `shutdown`, then lets the requests in hand finish.
pub async fn serve(
    mut listener: TcpListener,
    router: Router,
    request_time: Duration,
    shutdown: CancellationToken,
) {
    let connections = TaskTracker::new();
    // This `accept` logs a failure, such as running out of files, and tries again.
    while let Some((stream, _)) =
        shutdown.run_until_cancelled(axum::serve::Listener::accept(&mut listener)).await
    {
        connections.spawn(attend(stream, router.clone(), request_time, shutdown.clone()));
    }

    drop(listener);
    connections.close();
    connections.wait().await;
}

/// Answers a connection's requests, and then closes it in stages (RFC 9112, section 9.6).
///
/// A request may be refused before its body is read. Closing at once would then reset the connection, and a
/// client that sends everything before it reads would see a broken pipe in place of the answer.
async fn attend(mut stream: TcpStream, router: Router, request_time: Duration, shutdown: CancellationToken) {
    let _ = stream.set_nodelay(true);
    answer(&mut stream, router, request_time, &shutdown).await;

    let _ = stream.shutdown().await;
    let _ = shutdown.run_until_cancelled(timeout(request_time, discard(stream, MOST_DISCARDED))).await;
}

async fn answer(stream: &mut TcpStream, router: Router, header_time: Duration, shutdown: &CancellationToken) {
    let mut http = http1::Builder::new();
    http.timer(TokioTimer::new()).header_read_timeout(header_time);
    let mut connection = pin!(http.serve_connection(TokioIo::new(stream), TowerToHyperService::new(router)));

    // An error here is the client's: it hung up, stalled, or did not speak HTTP.
    if shutdown.run_until_cancelled(connection.as_mut()).await.is_none() {
        connection.as_mut().graceful_shutdown();
        let _ = connection.await;
    }
}

/// Reads until the client closes, falls silent, or has sent `most` bytes.
async fn discard(stream: impl AsyncRead + Unpin, most: u64) {
    let mut rest = stream.take(most);
    let mut buffer = vec![0; 64 << 10];
    while let Ok(Ok(1..)) = timeout(LONGEST_SILENCE, rest.read(&mut buffer)).await {}
}

#[cfg(test)]
mod tests {
    use super::*;

    #[tokio::test]
    async fn no_more_than_the_limit_is_discarded() {
        let mut body: &[u8] = &vec![0; 300_000];
        discard(&mut body, 200_000).await;
        assert_eq!(body.len(), 100_000);
    }
}
