//! The page's handle on a worker. A busy worker reads no messages, so the only way to stop it is to end it and start
//! another.

use super::dom::{self, Edit};
use crate::message::{Message, post};
use crate::work::Task;
use js_sys::{Object, Reflect};
use wasm_bindgen::prelude::*;
use web_sys::{Event, MessageEvent, WorkerOptions, WorkerType};

/// A worker that has not acknowledged its task after this many milliseconds is taken for dead.
const SILENCE: f64 = 4000.0;

pub struct Running {
    pub task: Task,
    pub since: f64,
    /// `None` until the worker has acknowledged the task.
    pub progress: Option<f64>,
}

pub struct Worker {
    handle: web_sys::Worker,
    pub id: u32,
    /// A message that is sent before this is lost.
    pub is_ready: bool,
    pub running: Option<Running>,
    _listeners: [Closure<dyn FnMut(Event)>; 2],
}

impl Worker {
    pub fn start(id: u32) -> Option<Self> {
        // The name of the glue code holds the build's hash, which keeps a cached script of another build away.
        let glue = dom::document().query_selector("link[rel=modulepreload]").ok()??;
        let options = WorkerOptions::new();
        options.set_type(WorkerType::Module);
        let handle =
            web_sys::Worker::new_with_options(&format!("worker.js?{}", glue.get_attribute("href")?), &options).ok()?;

        // Deferred, since a handler that ends its own worker would free itself while it runs.
        let on_error = Closure::<dyn FnMut(Event)>::new(move |event: Event| {
            event.prevent_default();
            dom::after(0.0, move || post(Message::WorkerLost(id)));
        });
        let on_message = Closure::<dyn FnMut(Event)>::new(move |event: Event| {
            match serde_wasm_bindgen::from_value(event.unchecked_into::<MessageEvent>().data()) {
                Ok(reply) => post(Message::Reply(id, reply)),
                Err(_) => post(Message::WorkerLost(id)),
            }
        });
        handle.set_onerror(Some(on_error.as_ref().unchecked_ref()));
        handle.set_onmessage(Some(on_message.as_ref().unchecked_ref()));

        let greeting = Object::new();
        Reflect::set(&greeting, &"glue".into(), &glue.property("href")).ok()?;
        Reflect::set(&greeting, &"module".into(), &wasm_bindgen::module()).ok()?;
        handle.post_message(&greeting).ok()?;
        Some(Self { handle, id, is_ready: false, running: None, _listeners: [on_error, on_message] })
    }

    pub fn is_idle(&self) -> bool {
        self.is_ready && self.running.is_none()
    }

    pub fn is_silent(&self) -> bool {
        self.running.as_ref().is_some_and(|running| running.progress.is_none() && dom::now() - running.since > SILENCE)
    }

    pub fn give(&mut self, task: Task) {
        self.handle.post_message(&serde_wasm_bindgen::to_value(&task).unwrap_throw()).unwrap_throw();
        self.running = Some(Running { task, since: dom::now(), progress: None });
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        self.handle.set_onmessage(None);
        self.handle.set_onerror(None);
        self.handle.terminate();
    }
}
