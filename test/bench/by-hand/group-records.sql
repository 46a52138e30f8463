-- The grouping of test/queries/group-records.setl. With min(), SQLite takes `amount` from that row.
create table sales as
  with recursive numbers(i) as (select 1 union all select i + 1 from numbers where i < :n)
  select i, 'c' || (i * 13 % (:n / 5)) as customer, i % 1000 as amount from numbers;
select count(*), sum(amount * size)
  from (select min(i), amount, count(*) as size from sales group by customer);
