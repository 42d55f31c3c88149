//! Listens on loopback.

use std::io;
use std::net::{Ipv4Addr, TcpListener};
use std::sync::Arc;

use url::form_urlencoded::byte_serialize;

use crate::live::Live;
use crate::{Source, Token, routes};

/// Further requests wait their turn, and leave the processors to the tasks.
const MOST_WORKERS: usize = 4;

#[derive(Debug)]
pub struct Server {
    listener: TcpListener,
    port: u16,
    token: Token,
}

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("cannot listen on port {port}: {cause}")]
    Listen { port: u16, cause: io::Error },
    #[error("cannot make a token: {0}")]
    Token(getrandom::Error),
    #[error("cannot serve the page: {0}")]
    Serve(#[from] io::Error),
}

impl Server {
    /// With port 0 the system chooses one.
    pub fn listen(port: u16, token: Token) -> Result<Self, Error> {
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port));
        let listener = listener.map_err(|cause| Error::Listen { port, cause })?;
        Ok(Self { port: listener.local_addr()?.port(), listener, token })
    }

    pub fn url(&self) -> String {
        let token: String = byte_serialize(self.token.as_bytes()).collect();
        format!("http://{}:{}/?token={token}", Ipv4Addr::LOCALHOST, self.port)
    }

    /// Until the process ends.
    pub fn serve(self, source: impl Source) -> Result<(), Error> {
        let routes = routes::all(Live::start(Arc::new(source))?, Arc::new(self.token));
        let mut runtime = tokio::runtime::Builder::new_current_thread();
        let runtime = runtime.enable_all().max_blocking_threads(MOST_WORKERS).build()?;
        self.listener.set_nonblocking(true)?;
        let serve =
            async { axum::serve(tokio::net::TcpListener::from_std(self.listener)?, routes).await };
        Ok(runtime.block_on(serve)?)
    }
}
