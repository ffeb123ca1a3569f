//! Spectra and PDFs as tables, each beside its time average.

use super::table::{Digits, format_row};
use crate::analysis::statistics::Statistics;

fn table(headings: &str, rows: impl Iterator<Item = Vec<f64>>) -> Vec<u8> {
    let mut text = format!("{headings}\n");
    rows.for_each(|row| format_row(&mut text, row, Digits::Single));
    text.into_bytes()
}

pub fn spectra(now: &Statistics, mean: &Statistics) -> Vec<u8> {
    let columns = [&now.kinetic, &now.magnetic, &mean.kinetic, &mean.magnetic];
    let row = |shell: usize| {
        [shell as f64].into_iter().chain(columns.map(|column| column.get(shell).copied().unwrap_or_default())).collect()
    };
    table("k,kinetic,magnetic,kinetic_mean,magnetic_mean", (0..now.kinetic.len()).map(row))
}

pub fn pdfs(now: &Statistics, mean: &Statistics) -> Vec<u8> {
    let row = |bin: usize| {
        let [density, field] = [now.density_pdf[bin], now.field_pdf[bin]];
        vec![density[0], density[1], mean.density_pdf[bin][1], field[0], field[1], mean.field_pdf[bin][1]]
    };
    table("ln_rho,pdf_rho,pdf_rho_mean,log_b2,pdf_b2,pdf_b2_mean", (0..now.density_pdf.len()).map(row))
}
