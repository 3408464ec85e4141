//! A TCP proxy that can lose packets, as a firewall that has forgotten its connections does.

use tokio::net::{TcpListener, TcpStream};
use tokio::sync::watch;

pub struct Proxy {
    pub port: u16,
    is_cut: watch::Sender<bool>,
}

impl Proxy {
    pub async fn to(target_port: u16) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
        let port = listener.local_addr().unwrap().port();
        let (is_cut, cuts) = watch::channel(false);
        tokio::spawn(async move {
            while let Ok((mut client, _)) = listener.accept().await {
                let mut cuts = cuts.clone();
                tokio::spawn(async move {
                    let mut server = TcpStream::connect(("127.0.0.1", target_port)).await.unwrap();
                    [&client, &server].iter().for_each(|socket| socket.set_nodelay(true).unwrap());
                    tokio::select! {
                        biased;
                        _ = cuts.wait_for(|&is_cut| is_cut) => {}
                        _ = tokio::io::copy_bidirectional(&mut client, &mut server) => return,
                    }
                    std::future::pending::<()>().await;
                });
            }
        });
        Self { port, is_cut }
    }

    /// A connection that is open while it is cut stays open and silent for ever. Later ones work.
    pub fn set_cut(&self, is_cut: bool) {
        self.is_cut.send_replace(is_cut);
    }
}
