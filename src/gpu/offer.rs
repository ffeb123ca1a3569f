//! Asks a browser for an adapter without wgpu, whose code is fetched only where it is of use.

use js_sys::{Promise, Reflect};
use wasm_bindgen::prelude::*;

use super::device::ONLY_SOFTWARE;

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(catch, js_namespace = ["navigator", "gpu"], js_name = requestAdapter)]
    fn request_adapter() -> Result<Promise, JsValue>;
}

/// Says why there is no adapter, if there is none. A software adapter counts only if `take_software`.
pub async fn check_offer(take_software: bool) -> Result<(), &'static str> {
    let answer = async { wasm_bindgen_futures::JsFuture::from(request_adapter()?).await };
    let adapter = answer.await.ok().filter(JsValue::is_object).ok_or("this browser offers no WebGPU adapter here")?;
    let flag = Reflect::get(&adapter, &"info".into()).and_then(|info| Reflect::get(&info, &"isFallbackAdapter".into()));
    if !take_software && flag.is_ok_and(|flag| flag.is_truthy()) { Err(ONLY_SOFTWARE) } else { Ok(()) }
}
