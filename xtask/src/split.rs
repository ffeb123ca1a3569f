//! Cuts a wasm module in two, so that the first picture need not wait for all of the solver.
//!
//! The late part shares the first's memory and tables. In the first, each of its functions is a stub that calls it
//! through a table, and asks for it beforehand if it has not come. So a function on the wrong side costs only time.

use std::collections::{BTreeSet, HashMap};
use std::fs;

use anyhow::{Context, Result};
use walrus::ir::{Instr, InstrLocId, Value, Visitor, dfs_in_order};
use walrus::{
    ConstExpr, ElementItems, ElementKind, ExportItem, FunctionBuilder, FunctionId, FunctionKind, GlobalKind,
    ImportKind, ImportedFunction, Module, ModuleConfig, RawCustomSection, RefType,
};

use crate::shell::root;

/// The export that asks for the late part, and returns once it is there. `src/web/mod.rs` has it.
const SUMMONS: &str = "needLatePart";
/// The late part imports all that it needs from a module of this name. `www/worker/late-part.ts` gives it.
const FIRST: &str = "first";
const LATE_TABLE: &str = "late";
/// A function of no more instructions than this is hardly larger than its stub.
const SMALLEST_LATE: u64 = 12;

/// Each part is cut from its own copy of the module, so functions are known by their numbers.
pub type Numbers = BTreeSet<usize>;

#[derive(Default)]
struct Callees(Vec<FunctionId>);

impl Visitor<'_> for Callees {
    fn visit_instr(&mut self, instruction: &Instr, _: &InstrLocId) {
        match instruction {
            Instr::Call(call) => self.0.push(call.func),
            Instr::ReturnCall(call) => self.0.push(call.func),
            Instr::RefFunc(reference) => self.0.push(reference.func),
            _ => {}
        }
    }
}

/// The functions that the first part keeps, and those for which it needs a stub.
fn divide(module: &Module, late: &Numbers, summons: FunctionId) -> (Numbers, Numbers) {
    let exported = module.exports.iter().filter_map(|export| match export.item {
        ExportItem::Function(function) => Some(function),
        _ => None,
    });
    let in_tables = module.elements.iter().flat_map(|element| match &element.items {
        ElementItems::Functions(functions) => &functions[..],
        ElementItems::Expressions(..) => &[],
    });
    let mut waiting: Vec<_> = exported.chain(module.start).chain(in_tables.copied()).collect();
    let (mut kept, mut stubs) = (Numbers::new(), Numbers::new());
    while let Some(id) = waiting.pop() {
        let FunctionKind::Local(local) = &module.funcs.get(id).kind else { continue };
        if late.contains(&id.index()) && id != summons && local.size() > SMALLEST_LATE {
            stubs.insert(id.index());
        } else if kept.insert(id.index()) {
            let mut callees = Callees::default();
            dfs_in_order(&mut callees, local, local.entry_block());
            waiting.extend(callees.0);
        }
    }
    (kept, stubs)
}

/// The name under which the first part lends something to the late one.
fn loan(kind: char, number: usize) -> String {
    format!("{kind}{number}")
}

/// Makes imports of all that the first part has, and returns the names of those that are used.
fn cut_late_part(module: &mut Module, kept: &Numbers, stubs: &Numbers) -> BTreeSet<String> {
    let Module { funcs, imports, exports, elements, data, memories, tables, globals, start, .. } = module;
    *start = None;
    imports.iter().map(|own| own.id()).collect::<Vec<_>>().into_iter().for_each(|id| imports.delete(id));
    exports.iter().map(|own| own.id()).collect::<Vec<_>>().into_iter().for_each(|id| exports.delete(id));
    elements.iter().map(|own| own.id()).collect::<Vec<_>>().into_iter().for_each(|id| elements.delete(id));
    data.iter().map(|own| own.id()).collect::<Vec<_>>().into_iter().for_each(|id| data.delete(id));
    let mut borrow = |kind: char, number: usize, what: ImportKind| imports.add(FIRST, &loan(kind, number), what);
    let mut entries = Vec::new();
    for function in funcs.iter_mut() {
        let (id, ty) = (function.id(), function.ty());
        if kept.contains(&id.index()) || matches!(function.kind, FunctionKind::Import(_)) {
            function.kind = FunctionKind::Import(ImportedFunction { import: borrow('f', id.index(), id.into()), ty });
        }
        entries.extend(stubs.contains(&id.index()).then_some(id));
    }
    for memory in memories.iter_mut() {
        memory.import = Some(borrow('m', memory.id().index(), memory.id().into()));
        memory.data_segments.clear();
    }
    for table in tables.iter_mut() {
        table.import = Some(borrow('t', table.id().index(), table.id().into()));
        table.elem_segments.clear();
    }
    for id in globals.iter().map(|global| global.id()).collect::<Vec<_>>() {
        globals.get_mut(id).kind = GlobalKind::Import(borrow('g', id.index(), id.into()));
    }
    let (table, _) = module.add_import_table(FIRST, LATE_TABLE, false, entries.len() as u64, None, RefType::FUNCREF);
    let place = ElementKind::Active { table, offset: ConstExpr::Value(Value::I32(0)) };
    let segment = module.elements.add(place, ElementItems::Functions(entries));
    module.tables.get_mut(table).elem_segments.insert(segment);
    walrus::passes::gc::run(module);
    module.imports.iter().map(|import| import.name.clone()).collect()
}

fn cut_first_part(module: &mut Module, stubs: &Numbers, loans: &BTreeSet<String>) -> Result<()> {
    let summons = module.exports.get_func(SUMMONS)?;
    let functions: Vec<_> = module.funcs.iter().map(|function| function.id()).collect();
    let mut lendable: HashMap<_, ExportItem> = functions.iter().map(|&id| (loan('f', id.index()), id.into())).collect();
    lendable.extend(module.memories.iter().map(|own| (loan('m', own.id().index()), own.id().into())));
    lendable.extend(module.tables.iter().map(|own| (loan('t', own.id().index()), own.id().into())));
    lendable.extend(module.globals.iter().map(|own| (loan('g', own.id().index()), own.id().into())));
    let table = module.tables.add_local(false, stubs.len() as u64, None, RefType::FUNCREF);
    lendable.insert(LATE_TABLE.into(), table.into());
    for name in loans {
        module.exports.add(name, *lendable.get(name).context("the late part needs something that the first lacks")?);
    }
    for (id, slot) in functions.into_iter().filter(|id| stubs.contains(&id.index())).zip(0..) {
        let ty = module.funcs.get(id).ty();
        let (parameters, results) = module.types.params_results(ty);
        let (parameters, results) = (parameters.to_vec(), results.to_vec());
        let arguments: Vec<_> = parameters.iter().map(|kind| module.locals.add(*kind)).collect();
        let mut stub = FunctionBuilder::new(&mut module.types, &parameters, &results);
        let mut body = stub.func_body();
        body.i32_const(slot).table_get(table).ref_is_null();
        body.if_else(None, |absent| _ = absent.call(summons), |_| {});
        arguments.iter().for_each(|argument| _ = body.local_get(*argument));
        body.i32_const(slot).call_indirect(ty, table);
        module.funcs.get_mut(id).kind = FunctionKind::Local(stub.local_func(arguments));
    }
    walrus::passes::gc::run(module);
    Ok(())
}

/// Each file goes in a section named for its path, from which `src/gpu/sources.rs` reads it.
fn add_shaders(late: &mut Module, folder: &str) -> Result<()> {
    let entries =
        fs::read_dir(root().join(folder))?.map(|entry| Ok(format!("{folder}/{}", entry?.file_name().display())));
    for name in entries.collect::<Result<BTreeSet<_>>>()? {
        match root().join(&name) {
            path if path.is_dir() => add_shaders(late, &name)?,
            path => _ = late.customs.add(RawCustomSection { name, data: fs::read(path)? }),
        }
    }
    Ok(())
}

/// The first part and the late one, which has the shaders and the functions that are `unused` at first.
pub fn split(whole: &[u8], unused: &Numbers) -> Result<[Vec<u8>; 2]> {
    let parse = || ModuleConfig::new().generate_name_section(false).generate_producers_section(false).parse(whole);
    let (mut first, mut late) = (parse()?, parse()?);
    let (kept, stubs) = divide(&first, unused, first.exports.get_func(SUMMONS)?);
    let loans = cut_late_part(&mut late, &kept, &stubs);
    cut_first_part(&mut first, &stubs, &loans)?;
    add_shaders(&mut late, "shaders")?;
    Ok([first.emit_wasm(), late.emit_wasm()])
}
