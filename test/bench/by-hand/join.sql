-- The join of test/queries/join.setl. SQLite chooses its own index.
create table parents as
  with recursive numbers(i) as (select 1 union all select i + 1 from numbers where i < :n)
  select i as child, i * 7 % :n as parent from numbers;
create table towns as
  with recursive numbers(i) as (select 0 union all select i + 1 from numbers where i < :n - 1)
  select i as person, i % 97 as town from numbers;
select count(*), sum(child * town)
  from (select distinct child, town from parents, towns where parent = person);
