//! Which path gets which answer.

use super::answers::Inquiry;
use super::arguments::Arguments;
use super::guards;
use super::hosts::Hosts;
use super::page;
use super::refusal::{Refusal, json_response};
use super::reload::Latest;
use super::workers::Workers;
use axum::extract::{Request, State};
use axum::http::{StatusCode, Uri, header};
use axum::response::{IntoResponse, Response};
use axum::routing::{MethodRouter, get, post};
use axum::{Router, middleware};
use serde::de::DeserializeOwned;
use serde_json::{Value, json};
use std::sync::Arc;
use std::time::Duration;

pub fn router(latest: Latest, hosts: Hosts, arguments: &Arguments) -> Router {
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let desk = |workers| {
        Arc::new(Desk {
            workers: Workers::new(workers, arguments.time_limit),
            time_limit: arguments.time_limit,
            client_timeout: arguments.client_timeout,
        })
    };
    // Counts can be slow. With a queue of their own, they never hold up a click.
    let (clicks, counts) = (desk(cores.max(2)), desk(cores.div_ceil(2)));
    page::router()
        .route("/api/status", get(status))
        .route("/api/catalogue", get(catalogue))
        .route("/api/configure", clicks.route(Inquiry::configure))
        .route("/api/why", clicks.route(Inquiry::why))
        .route("/api/complete", clicks.route(Inquiry::complete))
        .route("/api/quote", clicks.route(Inquiry::quote))
        .route("/pictures/{number}", get(picture))
        .route("/api/count", counts.route(Inquiry::count))
        .fallback(async || Refusal::new(StatusCode::NOT_FOUND, "there is nothing at this path"))
        .method_not_allowed_fallback(async || {
            Refusal::new(
                StatusCode::METHOD_NOT_ALLOWED,
                "this path takes another method",
            )
        })
        .layer(middleware::from_fn_with_state(
            (hosts, latest.clone(), Arc::new(arguments.clone())),
            guards::guard,
        ))
        .with_state(latest)
}

async fn status(State(latest): State<Latest>) -> Response {
    let serving = latest.borrow();
    let status = json!({"version": serving.shop.version, "error": serving.error});
    json_response(status.to_string().into())
}

async fn catalogue(State(latest): State<Latest>) -> Response {
    json_response(latest.borrow().shop.description.clone())
}

async fn picture(State(latest): State<Latest>, uri: Uri) -> Response {
    let (shop, name) = (latest.borrow().shop.clone(), uri.path().rsplit('/').next());
    let number = name.and_then(|name| name.parse().ok());
    match tokio::task::spawn_blocking(move || shop.pictures.read(number?)).await {
        Ok(Some((kind, bytes))) => ([(header::CONTENT_TYPE, kind)], bytes).into_response(),
        _ => Refusal::new(StatusCode::NOT_FOUND, "there is no such picture").into_response(),
    }
}

/// Where questions queue, and the limits under which they are answered.
struct Desk {
    workers: Workers,
    time_limit: Duration,
    client_timeout: Duration,
}

type Answerer<Question> = fn(&Inquiry, Question) -> Result<Value, Refusal>;

impl Desk {
    fn route<Question: DeserializeOwned + 'static>(
        self: &Arc<Self>,
        answer: Answerer<Question>,
    ) -> MethodRouter<Latest> {
        let desk = self.clone();
        post(move |State(latest), request| desk.respond(latest, request, answer))
    }

    async fn respond<Question: DeserializeOwned + 'static>(
        self: Arc<Self>,
        latest: Latest,
        request: Request,
        answer: Answerer<Question>,
    ) -> Result<Response, Refusal> {
        let body = guards::json_body(request, self.client_timeout).await?;
        let time_limit = self.time_limit;
        let work = move || {
            let question = serde_json::from_slice(&body).map_err(|error| {
                Refusal::bad_request(format!("the request cannot be read: {error}"))
            })?;
            let shop = latest.borrow().shop.clone();
            let mut reply = answer(&Inquiry::new(shop.clone(), time_limit), question)?;
            reply["version"] = shop.version.as_str().into();
            Ok(reply.to_string())
        };
        Ok(json_response(self.workers.run(work).await?.into()))
    }
}
