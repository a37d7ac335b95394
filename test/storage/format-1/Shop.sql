-- Release fb38ce0 made Shop.fmsql.gz from this script. Its `account` and `privilege-set` commands then added `admin`
-- (Full Access) and `packer` (Packers: views Items, without Price), each with the password "format one".
CREATE TABLE Items (
  Id INT AUTO_INCREMENT PRIMARY KEY,
  Name VARCHAR(20) NOT NULL UNIQUE,
  Notes VARCHAR DEFAULT 'none',
  Phone VARCHAR(9)[3],
  Price NUMERIC,
  Big BIGINT,
  Sold BOOLEAN,
  Born DATE,
  Clock TIME,
  Stamp TIMESTAMP,
  Picture BLOB,
  Rate NUMERIC GLOBAL DEFAULT 25,
  Twice NUMERIC AS (Price * 2),
  Total NUMERIC SUMMARY SUM(Price));
CREATE TABLE Parts (Item INT FOREIGN KEY REFERENCES Items (Id), Label VARCHAR);
CREATE INDEX ON Parts.Item;
INSERT INTO Items (Name, Phone, Phone[3], Price, Big, Sold, Born, Clock, Stamp)
  VALUES ('Ström 日本 😀', '555 01', '555 03', 0.1, 9007199254740993, TRUE, DATE '1582-10-10', TIME '100:00:00.25',
    TIMESTAMP '2024-03-15 08:05:30.000001');
INSERT INTO Items (Name, Notes, Price) VALUES ('wide', NULL, 123456789012345678901234567890.5), ('gone', 'x', 1);
UPDATE Items SET Picture = X'89504e47' AS 'berg.png' WHERE Id = 1;
DELETE FROM Items WHERE Name = 'gone';
INSERT INTO Parts VALUES (1, 'lid'), (2, 'base');
