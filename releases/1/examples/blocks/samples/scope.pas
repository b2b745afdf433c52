program scope;
var x, static, total, parity: integer;

function getx: integer; begin getx := x end;

function hide: integer;
var x: integer;
begin x := 2; hide := getx end;

procedure each(n: integer; procedure visit(i: integer));
var sum: integer;
begin
  sum := 1000;
  while n > 0 do begin visit(n); n := n - 1 end
end;

{ `add` keeps the `sum` of `squares`, though it is called where there is another. }
function squares(n: integer): integer;
var sum: integer;
  procedure add(i: integer); begin sum := sum + i * i; squares := sum end;
begin sum := 0; each(n, add) end;

function even(n: integer): integer; begin if n = 0 then even := 1 else even := odd(n - 1) end;
function odd(n: integer): integer; begin if n = 0 then odd := 0 else odd := even(n - 1) end;

begin
  x := 1;
  static := hide;
  total := squares(10);
  if x = 1 then if x = 2 then parity := 7 else parity := even(101)
end.
