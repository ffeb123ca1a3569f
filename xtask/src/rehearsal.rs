//! Finds out which of the solver's functions a first visit needs, by running one.

use std::fs;

use anyhow::{Context, Result, ensure};
use walrus::ir::Value;
use walrus::{ConstExpr, Module, ValType};

use crate::shell::{command, target_folder};
use crate::split::Numbers;

/// The functions of the plain module that did not run. Its JavaScript must be in `www/wasm/` already.
pub fn unused_at_first(plain: &[u8]) -> Result<Numbers> {
    let mut module = Module::from_buffer(plain)?;
    for (id, function) in module.funcs.iter_local_mut() {
        let mark = module.globals.add_local(ValType::I32, true, false, ConstExpr::Value(Value::I32(0)));
        module.exports.add(&format!("ran {}", id.index()), mark);
        function.builder_mut().func_body().global_set_at(0, mark).const_at(0, Value::I32(1));
    }
    let path = target_folder().join("web/rehearsed.wasm");
    fs::write(&path, module.emit_wasm())?;
    let outcome = command("node").arg("scripts/rehearse.mjs").arg(path).output().context("node could not start")?;
    ensure!(outcome.status.success(), "the rehearsal failed:\n{}", String::from_utf8_lossy(&outcome.stderr));
    Ok(String::from_utf8(outcome.stdout)?.lines().map(str::parse).collect::<Result<_, _>>()?)
}
