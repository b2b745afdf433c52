program p is
  var x, y : integer;
  var a : boolean;
begin
  read x; read y;
  a := x < y;
  if a then write x else write y end if
end
