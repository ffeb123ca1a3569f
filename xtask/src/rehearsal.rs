//! Finds out which of the solver's functions a first visit needs, by running one.

use std::collections::{HashMap, HashSet};
use std::fs;

use anyhow::{Context, Result, ensure};
use walrus::ir::Value;
use walrus::{ConstExpr, Function, FunctionKind, Module, ValType};

use crate::shell::{command, target_folder};

/// For each function of the plain module, by name, whether it ran.
pub struct Rehearsal(HashMap<String, bool>);

/// The name without what stands in square brackets: the hashes of crates, which differ between the two modules.
fn name_of(function: &Function) -> String {
    let name = function.name.as_deref().unwrap_or_default();
    name.split('[').map(|part| part.split_once(']').map_or(part, |(_, rest)| rest)).collect()
}

impl Rehearsal {
    /// The module's JavaScript must be in `www/wasm/` already.
    pub fn of(plain: &[u8]) -> Result<Self> {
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
        let ran: HashSet<usize> =
            String::from_utf8(outcome.stdout)?.lines().map(str::parse).collect::<Result<_, _>>()?;
        let mut functions = HashMap::new();
        for function in module.funcs.iter().filter(|function| matches!(function.kind, FunctionKind::Local(_))) {
            *functions.entry(name_of(function)).or_default() |= ran.contains(&function.id().index());
        }
        Ok(Self(functions))
    }

    /// One that only the threaded module has cannot be known to be late.
    pub fn is_late(&self, function: &Function) -> bool {
        self.0.get(&name_of(function)) == Some(&false)
    }
}
