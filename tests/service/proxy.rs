//! A bad link to the tests' Postgres: a proxy on loopback that can swallow answers, or be slow.

use std::io::{self, Read, Write};
use std::net::{Shutdown, TcpListener, TcpStream};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use url::Url;

pub struct Proxy {
    /// The database's URL by way of the proxy.
    pub url: String,
    link: Arc<Mutex<Link>>,
}

#[derive(Clone, Copy, Default)]
pub struct Link {
    /// A connection on which the client sends this text gets no answer ever after. "" matches anything.
    pub silent_after: Option<&'static str>,
    /// In each direction, for each connection.
    pub bytes_a_second: Option<f64>,
}

impl Proxy {
    pub fn to(database: &str) -> Self {
        let mut url = Url::parse(database).unwrap();
        assert_eq!(url.scheme(), "postgres", "run this under .ci/with-postgres.sh");
        let server = format!("{}:{}", url.host_str().unwrap(), url.port().unwrap());

        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        url.set_host(Some("127.0.0.1")).unwrap();
        url.set_port(Some(listener.local_addr().unwrap().port())).unwrap();

        let link = Arc::<Mutex<Link>>::default();
        let shared = link.clone();
        std::thread::spawn(move || {
            for client in listener.incoming() {
                join(client.unwrap(), TcpStream::connect(&server).unwrap(), &shared);
            }
        });
        Self { url: url.into(), link }
    }

    pub fn set(&self, link: Link) {
        *self.link.lock().unwrap() = link;
    }
}

fn join(client: TcpStream, server: TcpStream, link: &Arc<Mutex<Link>>) {
    let is_silent = Arc::new(AtomicBool::new(false));

    let silences = is_silent.clone();
    relay(&client, &server, link.clone(), move |link, query| {
        if link.silent_after.is_some_and(|text| String::from_utf8_lossy(query).contains(text)) {
            silences.store(true, Ordering::SeqCst);
        }
        true
    });
    relay(&server, &client, link.clone(), move |_, _| !is_silent.load(Ordering::SeqCst));
}

/// Copies the bytes that `passes` lets through, until either side closes.
fn relay(
    from: &TcpStream,
    to: &TcpStream,
    link: Arc<Mutex<Link>>,
    passes: impl Fn(Link, &[u8]) -> bool + Send + 'static,
) {
    let mut from = from.try_clone().unwrap();
    let mut to = to.try_clone().unwrap();
    to.set_nodelay(true).unwrap();

    std::thread::spawn(move || -> io::Result<()> {
        let mut buffer = [0; 16_384];
        while let Ok(count @ 1..) = from.read(&mut buffer) {
            let link = *link.lock().unwrap();
            if let Some(speed) = link.bytes_a_second {
                std::thread::sleep(Duration::from_secs_f64(count as f64 / speed));
            }
            if passes(link, &buffer[..count]) {
                to.write_all(&buffer[..count])?;
            }
        }
        to.shutdown(Shutdown::Both)
    });
}
