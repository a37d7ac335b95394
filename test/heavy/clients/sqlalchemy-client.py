"""pandas, reflection and the ORM through the dialect. It runs on SQLAlchemy 1.4 and 2, in a folder with the DSNs."""
import datetime as dt
import decimal
import os
import unittest
import urllib.parse
import warnings

import fmsql_sqlalchemy  # noqa: F401
import pandas
import sqlalchemy as sa
from sqlalchemy import orm

warnings.simplefilter('error', sa.exc.SAWarning)
DRIVER = os.environ['FMSQL_DRIVER']


class Case(unittest.TestCase):
    def setUp(self):
        text = f'Driver={DRIVER};Database={self.id()} +%41.fmsql;Create=Yes'
        self.url = 'fmsql+pyodbc://?odbc_connect=' + urllib.parse.quote_plus(text)
        self.engine = sa.create_engine(self.url, future=True)
        self.addCleanup(self.engine.dispose)

    def run_sql(self, statement, engine=None):
        with (engine or self.engine).begin() as connection:
            result = connection.execute(sa.text(statement) if isinstance(statement, str) else statement)
            return [tuple(row) for row in result] if result.returns_rows else result.rowcount


class Pandas(Case):
    def test_round_trip(self):
        frame = pandas.DataFrame({
            'order': [1, 2 ** 62 + 1, -3],
            'Naïve "name" 50%?': ["it's 😀", 'é' * 5000, None],
            'price': [0.1, None, 1e-7],
            'paid': [True, False, True],
            'user': pandas.to_datetime(['2024-02-29 08:05:30.123456', None, '1969-12-31 00:00:00.000000']),
        })
        for number, (options, method) in enumerate([({}, None), ({}, 'multi'), ({'fast_executemany': True}, None)]):
            engine = sa.create_engine(self.url, **options)
            name = f'übung_{number}'
            frame.to_sql(name, engine, method=method)
            frame.to_sql(name, engine, if_exists='replace', index=False, method=method)
            frame.to_sql(name, engine, if_exists='append', index=False, method=method)
            back = pandas.read_sql_table(name, engine)
            pandas.testing.assert_frame_equal(back, pandas.concat([frame, frame], ignore_index=True),
                                              check_dtype=False, check_exact=True)
            self.assertEqual([back[column].dtype.kind for column in ('order', 'price', 'paid', 'user')], list('ifbM'))
            with self.assertRaisesRegex(ValueError, 'already exists'):
                frame.to_sql(name, engine)

    def test_views_checks_and_temporary_tables(self):
        table = sa.Table('t', sa.MetaData(), sa.Column('a', sa.Integer), sa.CheckConstraint('a > 0'))
        table.create(self.engine)
        self.run_sql(table.insert().values(a=2))
        with self.assertRaises(sa.exc.IntegrityError):
            self.run_sql(table.insert().values(a=0))
        self.run_sql('CREATE VIEW v AS SELECT a * 2 AS b FROM t')
        self.assertEqual(pandas.read_sql_table('v', sa.create_engine(self.url)).b.tolist(), [4])
        with self.engine.begin() as connection:
            connection.execute(sa.text('CREATE TEMPORARY TABLE u (a INT)'))
            found = sa.inspect(connection)
            names = [found.get_table_names(), found.get_view_names(), found.get_temp_table_names()]
        self.assertEqual(names, [['t'], ['v'], ['u']])

    def test_time_zones_become_utc(self):
        pandas.DataFrame({'at': pandas.to_datetime(['2024-01-01 12:00+02:00'])}).to_sql('t', sa.create_engine(self.url))
        self.assertEqual(self.run_sql('SELECT "at" FROM t'), [(dt.datetime(2024, 1, 1, 10),)])


class Mapped(Case):
    def test_round_trip(self):
        Base = orm.declarative_base()

        class Customer(Base):
            __tablename__ = 'customer'
            id = sa.Column(sa.Integer, primary_key=True)
            name = sa.Column(sa.String(20), nullable=False, unique=True)
            active = sa.Column(sa.Boolean, server_default=sa.true())
            logo = sa.Column(sa.LargeBinary)
            orders = orm.relationship('Order', cascade='all, delete-orphan', order_by='Order.id')

        class Order(Base):
            __tablename__ = 'order'
            id = sa.Column(sa.Integer, primary_key=True)
            customer_id = sa.Column(sa.ForeignKey('customer.id'), index=True)
            price = sa.Column(sa.Numeric(10, 2))
            twice = sa.Column(sa.Numeric, sa.Computed('price * 2'))
            day = sa.Column(sa.Date)
            at = sa.Column(sa.Time)
            state = sa.Column(sa.Enum('open', 'paid'))

        Base.metadata.create_all(self.engine)
        price = decimal.Decimal('0.10')
        with orm.Session(self.engine) as session:
            session.add(Customer(id=41, name='Berg'))
            session.flush()
            orders = [Order(price=price * n, day=dt.date(2024, 2, 29), at=dt.time(8, 5), state='open') for n in (1, 2)]
            zoe = Customer(name='Zoë', logo=b'\0\xff', orders=orders)
            session.add(zoe)
            session.commit()
            self.assertEqual((zoe.id, zoe.active, zoe.logo, [order.id for order in zoe.orders]),
                             (42, True, b'\0\xff', [1, 2]))
            first = zoe.orders[0]
            self.assertEqual((str(first.price), first.twice, first.day, first.at, first.state),
                             ('0.10', 2 * price, dt.date(2024, 2, 29), dt.time(8, 5), 'open'))
            self.assertEqual(session.query(sa.func.sum(Order.price)).scalar(), decimal.Decimal('0.3'))
            loaded = session.query(Customer).options(orm.joinedload(Customer.orders)).filter(Customer.active)
            self.assertEqual(loaded.order_by(Customer.name.desc()).limit(1).all(), [zoe])
            self.assertEqual(session.query(Customer).filter(Customer.orders.any(Order.price > price)).count(), 1)
            session.add(Customer(name='Berg'))
            self.assertRaises(sa.exc.IntegrityError, session.commit)
            session.rollback()
            for order in zoe.orders:
                order.state = 'paid'
            session.commit()
            self.assertEqual(self.run_sql('SELECT state FROM "order"'), [('paid',), ('paid',)])
            session.delete(zoe)
            session.commit()
            self.assertEqual(session.query(Order).count(), 0)
        Base.metadata.drop_all(self.engine)
        self.assertEqual(sa.inspect(self.engine).get_table_names(), [])


class Core(Case):
    def test_paging_and_operators(self):
        t = sa.Table('t', sa.MetaData(), sa.Column('n', sa.Integer), sa.Column('s', sa.Text))
        t.create(self.engine)
        self.run_sql(t.insert().values([{'n': n, 's': f'A{n}%'} for n in range(10)]))
        ordered = sa.select(t.c.n).order_by(t.c.n)
        for query, expected in [
            (ordered.limit(2), [0, 1]), (ordered.limit(3), [0, 1, 2]), (ordered.offset(8), [8, 9]),
            (ordered.limit(2).offset(4), [4, 5]), (ordered.limit(0), []), (ordered.fetch(1), [0]),
            (ordered.where(t.c.n % 4 == 3), [3, 7]), (ordered.where(t.c.s.in_([])), []),
            (ordered.where(t.c.s.not_in([]), t.c.s.ilike('a1%')), [1]),
            (ordered.where(t.c.s.contains('2%', autoescape=True)), [2]), (ordered.where(t.c.s + 'x' == 'A5%x'), [5]),
            (sa.select(t.c.n / 2).where(t.c.n == 3), [1.5]),
        ]:
            self.assertEqual([value for value, in self.run_sql(query)], expected, str(query))
        strict = sa.create_engine(self.url + '&Dialect=FileMaker', future=True)
        self.assertEqual(self.run_sql(ordered.limit(2).offset(4), strict), [(4,), (5,)])

    def test_every_digit(self):
        t = sa.Table('t', sa.MetaData(), sa.Column('n', sa.Numeric(30, 2)), sa.Column('at', sa.Time))
        t.create(self.engine)
        row = (decimal.Decimal('12345678901234567890.12'), dt.time(1, 2, 3, 4))
        self.run_sql(t.insert().values(row))
        self.assertEqual(self.run_sql(t.select(), sa.create_engine(self.url + '&Numbers=Exact', future=True)), [row])

    def test_reflection(self):
        self.run_sql('CREATE TABLE p_q (a INT, b VARCHAR(5), c DATE NOT NULL, d NUMERIC DEFAULT 2, e BLOB, f VARCHAR,'
                     ' PRIMARY KEY (b, a), UNIQUE (c))')
        self.run_sql('CREATE TABLE pxq (x VARCHAR(5), y INT, z VARCHAR(5), w INT,'
                     ' FOREIGN KEY (x, y) REFERENCES p_q (b, a), FOREIGN KEY (z, w) REFERENCES p_q (b, a))')
        self.run_sql('CREATE INDEX "both" ON pxq (y, x)')
        metadata = sa.MetaData()
        metadata.reflect(self.engine)
        parent, child = metadata.tables['p_q'], metadata.tables['pxq']
        self.assertEqual([(each.name, str(each.type), each.nullable) for each in parent.columns], [
            ('a', 'INTEGER', False), ('b', 'VARCHAR(5)', False), ('c', 'DATE', False), ('d', 'FLOAT', True),
            ('e', 'BLOB', True), ('f', 'TEXT', True)])
        self.assertEqual(parent.primary_key.columns.keys(), ['b', 'a'])
        self.assertEqual(sorted([(each.parent.name, each.column.name) for each in key.elements]
                                for key in child.foreign_key_constraints),
                         [[('x', 'b'), ('y', 'a')], [('z', 'b'), ('w', 'a')]])
        inspector = sa.inspect(self.engine)
        self.assertEqual([each['column_names'] for each in inspector.get_unique_constraints('P_Q')], [['c']])
        [index] = child.indexes
        self.assertEqual((index.name, index.columns.keys()), ('both', ['y', 'x']))
        index.drop(self.engine)
        self.assertRaises(sa.exc.NoSuchTableError, sa.Table, 'p', sa.MetaData(), autoload_with=self.engine)

    def test_autocommit(self):
        self.run_sql('CREATE TABLE t (n INT)')
        for engine in [sa.create_engine(self.url, isolation_level='AUTOCOMMIT', future=True),
                       self.engine.execution_options(isolation_level='AUTOCOMMIT'), self.engine,
                       self.engine.execution_options(isolation_level='SERIALIZABLE')]:
            with engine.connect() as connection:
                connection.execute(sa.text('INSERT INTO t VALUES (1)'))
        self.assertEqual(self.run_sql('SELECT COUNT(*) FROM t'), [(2,)])

    def test_ways_to_connect(self):
        password = urllib.parse.quote(os.environ['FMSQL_PASSWORD'], safe='')
        hosted = f'fmsql://admin:{password}@127.0.0.1:{os.environ["FMSQL_PORT"]}/shop?driver={DRIVER}'
        self.assertEqual(self.run_sql('SELECT USER', sa.create_engine(hosted, future=True)), [('admin',)])
        for url in ['fmsql+pyodbc://filemaker', f'fmsql+pyodbc:///Shop.fmp12?driver={DRIVER}']:
            engine = sa.create_engine(url)
            metadata = sa.MetaData()
            metadata.reflect(engine)
            self.assertEqual([key.column.name for key in metadata.tables['Sales'].foreign_keys], ['Id'])
            self.assertEqual(pandas.read_sql_table('Customers', engine).Name.tolist()[:2], ['Zoë', '山田 😀'])


unittest.main()
