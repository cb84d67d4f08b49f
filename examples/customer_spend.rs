//! A join in two steps: each order to its customer, and then each country's total.
//!
//!     cargo run --example customer_spend -- run country-spend fixtures/examples/{customers,orders}.csv

use millrace::api::*;

table! {
    Customers("customers") {
        Id: Integer = "id",
        Country: Key = "country",
    }
}

table! {
    Orders("orders") {
        Number: Integer = "order",
        Buyer: Integer = "customer",
        Amount: Decimal = "amount",
    }
}

row! {
    struct Customer { id: Id, country: Country }
}

row! {
    struct Sale { buyer: Buyer, amount: Amount }
}

variants! {
    /// A customer's country comes before their orders.
    enum AboutCustomer { Country(Text) = 0, Amount(Decimal) = 1 }
}

type ByCustomer = ByVariant<i64, AboutCustomer<'static>>;
type ByCountry = Grouped<Text, Mean>;

static JOB: Job = Job::new(
    "country-spend",
    "Per country, its customers' orders and their total.",
)
.map(&Map::new(map))
.step(&Step::new(
    "join orders to their customer",
    &["customer", "variant"],
    join,
))
.step(
    &Step::new("total each country", &["country"], total)
        .merging()
        .on_one_reducer(),
)
.prints(
    &[
        Printed::key("country"),
        Printed::integer("orders"),
        Printed::float("total"),
    ],
    Order::By("country"),
)
.joins(&[Join::inner::<Orders, Customers>()]);

/// Sends each customer's country and each order's amount to the customer.
fn map(task: MapTask<Either<Customer, Sale>, ByCustomer>) -> Result<Mapper> {
    task.each_row(|row, out| {
        match row {
            Left(customer) => out.emit(customer.id, AboutCustomer::Country(customer.country))?,
            Right(sale) => out.emit(sale.buyer, AboutCustomer::Amount(sale.amount))?,
        }
        Ok(RowStatus::Used)
    })
}

/// Adds up a customer's orders, and sends them to the customer's country.
fn join(task: ReduceTask<ByCustomer, ByCountry>) -> Result<Reducer> {
    task.each_group(|_, group, out| {
        let mut countries = Vec::new();
        let mut orders = Mean::default();
        while let Some(about) = group.take()? {
            match about {
                AboutCustomer::Country(country) => countries.push(country.to_string()),
                AboutCustomer::Amount(amount) => orders.merge(Mean::of(amount))?,
            }
        }
        out.count_partners::<Customers>(Partners::of(orders.count, !countries.is_empty()));
        // Values have no order, so a customer who is listed twice needs a rule.
        match countries.iter().min() {
            Some(country) if orders.count > 0 => out.emit(country, orders),
            _ => Ok(()),
        }
    })
}

/// Adds up the orders of a country's customers.
fn total(task: ReduceTask<ByCountry, Answer>) -> Result<Reducer> {
    task.each_group(|country, customers, out| {
        let orders = customers.merged()?;
        out.print((country, orders.count, orders.sum))
    })
}

fn main() -> std::process::ExitCode {
    millrace::main::driver(&[&JOB])
}

#[test]
fn orders_without_a_customer_are_left_out() -> Result<()> {
    let files = [
        "fixtures/examples/orders.csv",
        "fixtures/examples/customers.csv",
    ];
    assert_eq!(
        millrace::testing::check(&JOB, &files, &[])?,
        "Italy\t1\t7\nNorway\t3\t32.75\n"
    );
    Ok(())
}
