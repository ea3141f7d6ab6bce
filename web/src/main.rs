//! The page and its workers. They are one module, so it is fetched and compiled once, and both are always of one build.

mod page;
mod protocol;
#[cfg(test)]
#[allow(dead_code, unused_imports)]
mod state;
mod worker;

fn main() {
    console_error_panic_hook::set_once();
    if web_sys::window().is_some() { page::start() } else { worker::start() }
}
