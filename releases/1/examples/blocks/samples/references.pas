program references;
var low, middle, high, gcd, aliased, t: integer;

procedure order(var a, b: integer);
var t: integer;
begin
  if a > b then begin t := a; a := b; b := t end
end;

procedure sort(var a, b, c: integer);
begin order(a, b); order(b, c); order(a, b) end;

procedure euclid(a, b: integer; var result: integer);
begin
  while b <> 0 do begin a := a - a / b * b; order(b, a) end;
  result := a
end;

(* Both parameters may be the same variable. *)
procedure bump(var x, y: integer);
begin x := x + 1; y := y * 10 end;

begin
  low := 1071; middle := 2000; high := 462;
  sort(low, middle, high);
  euclid(middle, low, gcd);
  aliased := 4; bump(aliased, aliased)
end.
