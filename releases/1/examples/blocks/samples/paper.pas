{ From section 3 of Badii and Abdollahzadeh's paper. }
program T;
var
  R: integer;

function F(n: integer):integer;
begin
  if n = 1 then F := 1
  else F := n * F(n - 1)
end;

function S(function f(a:integer):integer; n:integer):integer;
begin
  if n = 0 then S := 0
  else S := f(n) + S(f, n - 1)
end;

begin
  R := S(F, 3)
end.
