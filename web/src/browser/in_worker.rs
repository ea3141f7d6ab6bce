//! The inside of a worker: it takes one task after the other, and sends back progress and outcome.

use crate::work::{Bench, Offer, Reply};
use js_sys::{Array, Date, Object, Uint8Array};
use layerlab_setup::SetupError;
use wasm_bindgen::prelude::*;
use web_sys::{DedicatedWorkerGlobalScope, MessageEvent};

/// In milliseconds: often enough for a progress bar, and too seldom to slow the solver.
const BETWEEN_REPORTS: f64 = 100.0;

fn scope() -> DedicatedWorkerGlobalScope {
    js_sys::global().unchecked_into()
}

pub fn start() {
    let mut bench = Bench::default();
    let on_message = Closure::<dyn FnMut(MessageEvent)>::new(move |event: MessageEvent| {
        reply(&Reply::Progress(0.0));
        let outcome = match serde_wasm_bindgen::from_value(event.data()) {
            Ok(task) => bench.run(&task, &mut report()),
            Err(error) => Err(SetupError::new(error.to_string())),
        };
        reply(&Reply::Done(outcome));
    });
    scope().set_onmessage(Some(on_message.into_js_value().unchecked_ref()));
    reply(&Reply::Ready);
}

fn reply(reply: &Reply) {
    let message = serde_wasm_bindgen::to_value(reply).unwrap_throw();
    let buffers = Array::new();
    collect_buffers(&message, &buffers);
    scope().post_message_with_transfer(&message, &buffers).unwrap_throw();
}

/// Typed arrays are handed over, not copied.
fn collect_buffers(value: &JsValue, buffers: &Array) {
    if let Some(bytes) = value.dyn_ref::<Uint8Array>() {
        buffers.push(&bytes.buffer());
    } else if value.is_object() {
        for inner in Object::values::<JsValue>(value.unchecked_ref()).iter() {
            collect_buffers(&inner, buffers);
        }
    }
}

/// Each kind of offer has its own clock, or frequent progress would crowd out the rare interim answer.
fn report() -> impl FnMut(Offer) {
    let mut clocks = [Date::now(); 2];
    move |offer| {
        let last = &mut clocks[usize::from(matches!(offer, Offer::Interim(_)))];
        if Date::now() - *last <= BETWEEN_REPORTS {
            return;
        }
        let offered = match offer {
            Offer::Progress(share) => Some(Reply::Progress(share)),
            Offer::Interim(make) => make(),
        };
        if let Some(offered) = offered {
            reply(&offered);
            *last = Date::now();
        }
    }
}
