//! Why a request gets no answer. It is sent as `{"error": "…"}`.

use axum::Json;
use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};

#[derive(Clone, Debug, thiserror::Error)]
pub(crate) enum Refusal {
    #[error("the token is missing; use the whole address that `flo status --serve` printed")]
    NoToken,
    #[error("the token is wrong; each `flo status --serve` prints an address with a new one")]
    WrongToken,
    #[error("flo answers only if the `Host` is localhost or 127.0.0.1; from afar, use `ssh -L`")]
    ForeignHost,
    #[error("flo only reads, so it answers only GET and HEAD")]
    NotReading,
    #[error("there is no such route")]
    NoRoute,
    #[error("there is no task `{0}`")]
    NoTask(String),
    #[error("there is no run `{0}`")]
    NoRun(String),
    #[error("`{0}` is no file that this task has made, and flo serves no others")]
    NotAnOutput(String),
    #[error("`{0}` is too big to show")]
    TooBig(String),
    #[error("{0}")]
    Malformed(String),
    /// The workflow is, and the user can mend it.
    #[error("{0}")]
    Broken(String),
    #[error("{0}")]
    Unreadable(String),
}

impl IntoResponse for Refusal {
    fn into_response(self) -> Response {
        let body = Json(serde_json::json!({ "error": self.to_string() }));
        let status = match self {
            Self::NoToken | Self::WrongToken => {
                let challenge = [(header::WWW_AUTHENTICATE, "Bearer")];
                return (StatusCode::UNAUTHORIZED, challenge, body).into_response();
            }
            Self::ForeignHost | Self::NotAnOutput(_) | Self::TooBig(_) => StatusCode::FORBIDDEN,
            Self::NotReading => StatusCode::METHOD_NOT_ALLOWED,
            Self::NoRoute | Self::NoTask(_) | Self::NoRun(_) => StatusCode::NOT_FOUND,
            Self::Malformed(_) => StatusCode::BAD_REQUEST,
            Self::Broken(_) => StatusCode::SERVICE_UNAVAILABLE,
            Self::Unreadable(_) => StatusCode::INTERNAL_SERVER_ERROR,
        };
        (status, body).into_response()
    }
}

impl From<flo_runs::Error> for Refusal {
    fn from(error: flo_runs::Error) -> Self {
        Self::Unreadable(error.to_string())
    }
}

impl From<flo_state::Error> for Refusal {
    fn from(error: flo_state::Error) -> Self {
        Self::Unreadable(error.to_string())
    }
}
