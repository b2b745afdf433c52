// Each check, from a file.

wgram::wgrammar! { mod syntax = "faults/syntax.wg"; }
wgram::wgrammar! { mod too_large = "faults/too_large.wg"; }
wgram::wgrammar! { mod metarules = "faults/metarules.wg"; }
wgram::wgrammar! { mod values = "faults/values.wg"; }
wgram::wgrammar! { mod hyperrules = "faults/hyperrules.wg"; }
wgram::wgrammar! { mod terminals = "faults/terminals.wg"; }

fn main() {}
