//! A driver answers at once, and wgpu passes on its reasons.

pub const NO_ADAPTER: &str = "no WebGPU adapter was found";

pub async fn answer<T>(_: &str, request: impl Future<Output = T>) -> Result<T, String> {
    Ok(request.await)
}

pub fn reason(refusal: impl ToString) -> String {
    refusal.to_string()
}

pub fn note_device() {}
