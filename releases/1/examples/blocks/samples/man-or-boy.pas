{ Knuth's test of closures. There are no negative numbers, so each result is 100 too high. }
program manorboy;
var k0, k1, k2, k3, k4, k10: integer;

function one: integer; begin one := 101 end;
function minusone: integer; begin minusone := 99 end;
function zero: integer; begin zero := 100 end;

function A(k: integer; function x1: integer; function x2: integer; function x3: integer;
           function x4: integer; function x5: integer): integer;
  function B: integer;
  begin
    if k > 0 then k := k - 1;
    B := A(k, B, x1, x2, x3, x4)
  end;
begin
  if k = 0 then A := x4 + x5 - 100 else A := B
end;

function test(k: integer): integer;
begin test := A(k, one, minusone, minusone, one, zero) end;

begin
  k0 := test(0); k1 := test(1); k2 := test(2); k3 := test(3); k4 := test(4); k10 := test(10)
end.
